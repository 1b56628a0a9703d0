/** The common description of a command that prints literal text. */
import type { Span } from '../syntax/tree.js';
import type { Cell, Fragment, Item } from './cells.js';

export interface Printer {
  readonly cells: readonly Cell[];
  /**
   * Returns possible changes that make the command print `items`, the smallest first. The caller must check that a
   * change has that effect. A string is the reason why there is none.
   */
  changes(items: readonly Item[]): (readonly Replacement[] | undefined)[] | string;
  /** For a command that prints one line: returns the code of a copy of it that prints another line. */
  readonly withLine?: ((line: readonly Item[]) => Fragment[] | undefined) | undefined;
}

export interface Replacement extends Span {
  readonly fragments: readonly Fragment[];
}

export function replacing({ start, end }: Span, fragments: readonly Fragment[] | undefined): Replacement[] | undefined {
  return fragments && [{ start, end, fragments }];
}

/** Matches the control characters that are not put into a script as they are: all but tab, newline and escape. */
export const CONTROL_CHARACTER = /[\0-\x08\x0b-\x1a\x1c-\x1f\x7f]/;

/** A placeholder for an expansion in text that may contain any byte. */
export const NOT_A_BYTE = '\u0100';

/** Returns the literal text of items, with `placeholder` for each expansion. */
export function textOfItems(items: readonly Pick<Item, 'value'>[], placeholder: string): string {
  return items.map(({ value }) => value ?? placeholder).join('');
}
