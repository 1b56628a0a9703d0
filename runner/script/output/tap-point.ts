/** Reads one line of TAP that gives a result. */
import { Parser, type Result as Point } from 'tap-parser';
import { KNOWN_BREAKAGE, type Verdict } from '../../report/events.js';

/**
 * Returns the title and the verdict of a TAP result line; a failure has no verdict. Each line gets a new parser,
 * because tap-parser would hold a result back until the next line.
 */
export function readPoint(line: string): { title: string; verdict?: Verdict } {
  let point: Point | undefined;
  new Parser().on('assert', (found: Point) => (point = found)).end(`${line}\n`);
  if (!point) return { title: line };
  // tap-parser treats any word that starts with "todo" or "skip" as a directive, but prove does not.
  const directed = /#\s*(todo|skip)\b|#\s*skipped\b/i.test(line);
  const {
    ok,
    name: title,
    skip,
    todo,
  } = directed || !(point.skip || point.todo)
    ? point
    : { ...point, name: line.replace(/^(not )?ok\s*\d*\s*(- )?/, ''), skip: false, todo: false };
  const reason = (directive: string | boolean): string => (typeof directive === 'string' ? directive : '');
  if (todo && !ok) return { title, verdict: { kind: 'todo', reason: reason(todo) || KNOWN_BREAKAGE } };
  if (!ok) return { title };
  if (skip) return skipped(title, reason(skip));
  if (/vanished/.test(reason(todo)))
    return { title, verdict: { kind: 'vanished', diagnostics: { message: 'this known breakage now passes' } } };
  return { title, verdict: { kind: 'pass' } };
}

/**
 * Returns the title and the verdict of a skipped test. Git and sharness put the title after the directive: `ok 3 # skip
 * TITLE (REASON)`.
 */
function skipped(name: string, directive: string): { title: string; verdict: Verdict } {
  const [, title = name, reason = directive] = (name === '' && /^(.*) \(([^()]*)\)$/.exec(directive)) || [];
  return { title, verdict: { kind: 'skip', reason } };
}
