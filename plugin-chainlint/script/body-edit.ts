/** Works out what an edit of a script means for one of its tests, so that `--watch` can rerun that test alone. */
import type { BodyEdit } from '../../runner/language.js';
import type { Definition } from '../../runner/plugin.js';
import { enclosingFunction, isWithin, textOf } from '../syntax/queries.js';
import { HOLE } from './decoded.js';
import { PublishedDefinition } from './published.js';
import { sourceOf } from './source/source.js';

/** The names for the text that a wrapper function adds around a body. An expansion's name starts with `$` or a backtick. */
const [BEFORE, AFTER] = ['before', 'after'];

/** The text that the shell reports as a body: literal pieces, with an expansion between each two. */
interface Template {
  readonly literals: readonly string[];
  /** The expansions, as they are written. */
  readonly expansions: readonly string[];
}

/** Returns whether a definition may make more than one test. */
export function mayRepeat(definition: Definition): boolean {
  if (!(definition instanceof PublishedDefinition)) return !definition.once;
  const { call, wrapped } = definition.definition;
  return wrapped || enclosingFunction(call) !== undefined || isWithin(call.list, 'loop');
}

/**
 * Compares the file of a definition with its new `content`, whose definitions are `edited`. Returns undefined if
 * anything has changed outside the definition's body.
 */
export function bodyEditOf(before: Definition, content: Buffer, edited: readonly Definition[]): BodyEdit | undefined {
  if (!(before instanceof PublishedDefinition)) return undefined;
  const { path, text: oldText } = before.file.source;
  const { start, body } = before.definition;
  const { text } = sourceOf(path, content);
  const tail = oldText.slice(body.end);
  const end = text.length - tail.length;
  if (end < body.start || !text.startsWith(oldText.slice(0, body.start)) || !text.endsWith(tail)) return undefined;

  const after = edited
    .filter((each) => each instanceof PublishedDefinition)
    .find(({ file, definition }) => file.source.path === path && definition.start === start);
  if (!after || after.definition.announced || after.definition.body.end !== end) return { kind: 'overflows' };
  return {
    kind: 'body',
    definition: after,
    expand(running) {
      const values = valuesIn(running.toString('latin1'), templateOf(before));
      const expanded = values && fill(templateOf(after), values);
      return expanded === undefined ? undefined : Buffer.from(expanded, 'latin1');
    },
  };
}

function templateOf({ file, definition: { body, wrapped } }: PublishedDefinition): Template {
  // The harness puts a newline before a body that it reads from a here-doc.
  const lead = body.pieces[0]?.quoting.endsWith('heredoc') ? '\n' : '';
  const literals = (lead + body.text).split(HOLE);
  const expansions = body.pieces.filter(({ kind }) => kind === 'hole').map((hole) => textOf(file.tree.text, hole));
  return wrapped
    ? { literals: ['', ...literals, ''], expansions: [BEFORE, ...expansions, AFTER] }
    : { literals, expansions };
}

/**
 * Returns the values of a template's expansions, or undefined if `running` does not match the template. A value is
 * undefined if `running` can be divided in several ways, or if an expansion had different values.
 */
function valuesIn(running: string, { literals, expansions }: Template): Map<string, string | undefined> | undefined {
  const earliest = earliestOffsets(running, literals);
  const mirrored = earliestOffsets(reversed(running), literals.map(reversed).reverse())?.reverse();
  if (!earliest || !mirrored) return undefined;
  const spans = literals.map(({ length }, index) => {
    const start = earliest[index] ?? 0;
    return running.length - length - start === mirrored[index] ? { start, end: start + length } : undefined;
  });
  const values = new Map<string, string | undefined>();
  expansions.forEach((name, index) => {
    const [left, right] = [spans[index], spans[index + 1]];
    const value = left && right && running.slice(left.end, right.start);
    values.set(name, values.has(name) && values.get(name) !== value ? undefined : value);
  });
  return values;
}

/** Returns the earliest offset that each literal can have. The first must start the text, and the last must end it. */
function earliestOffsets(text: string, literals: readonly string[]): number[] | undefined {
  const offsets: number[] = [];
  let from = 0;
  for (const [index, literal] of literals.entries()) {
    const at = index === literals.length - 1 ? text.length - literal.length : text.indexOf(literal, from);
    if (at < from || (index === 0 && at > 0) || !text.startsWith(literal, at)) return undefined;
    offsets.push(at);
    from = at + literal.length;
  }
  return offsets;
}

function reversed(bytes: string): string {
  return [...bytes].reverse().join('');
}

function fill({ literals, expansions }: Template, values: ReadonlyMap<string, string | undefined>): string | undefined {
  const filled = expansions.map((name) => values.get(name));
  return filled.includes(undefined) ? undefined : literals.map((text, index) => text + (filled[index] ?? '')).join('');
}
