/** The table of call sites. Instrumented code reports a site by its number, and the table says where that site is. */
import type { Location } from '../../runner/plugin.js';
import type { ParsedFile } from '../script/file.js';
import type { Scope } from '../script/scope.js';
import { linesOf } from '../script/source/lines.js';
import type { Source } from '../script/source/source.js';
import type { Tree } from '../syntax/tree.js';
import { locateInBody } from './locate.js';
import type { Origin } from '../script/origin.js';

/** Shell code that is being instrumented: a whole file, or a test body as the shell expanded it. */
export interface Code {
  readonly tree: Tree;
  /** The file that the code is written in. Undefined for a body whose definition is not known. */
  readonly source: Source | undefined;
  /** The definition of a body. Undefined for a file. */
  readonly origin?: Origin | undefined;
  /** Returns where the code at `offset` is written. Returns undefined if it was built at run time. */
  locate(offset: number): Location | undefined;
}

/** A command that has been instrumented. */
export interface CallSite {
  readonly code: Code;
  /** Where the command starts in `code.tree.text`. */
  readonly offset: number;
  /** The name of the function that contains the command. Undefined for a command of the body itself. */
  readonly helper: string | undefined;
}

export function fileCode({ tree, source }: ParsedFile): Code {
  return { tree, source, locate: (offset) => linesOf(source).locate(offset) };
}

export function bodyCode(tree: Tree, origin: Origin | undefined, scope: Scope): Code {
  const locate = (offset: number): Location | undefined => locateInBody(scope, origin, tree.text, offset);
  return { tree, source: origin?.file.source, origin, locate };
}

/**
 * Numbers the call sites of one script. `Details` is what a pass needs to remember about each site.
 * A number is never used twice, so one that an earlier test left in the shell cannot be mistaken for another site.
 */
export class CallSiteTable<Details> {
  private readonly sites = new Map<number, CallSite & Details>();
  private next = 0;

  /** The number that the next call of `add` will return. */
  get nextId(): number {
    return this.next;
  }

  add(site: CallSite & Details): number {
    this.sites.set(this.next, site);
    return this.next++;
  }

  /** Removes the sites with this number and higher ones. The numbers are not used again. */
  forgetFrom(first: number): void {
    for (let id = first; id < this.next; id++) this.sites.delete(id);
  }

  get(id: number): (CallSite & Details) | undefined {
    return this.sites.get(id);
  }
}
