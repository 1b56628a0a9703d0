/** Reads one line of TAP that gives a result. */
import { Parser, type Result as Point } from 'tap-parser';
import { KNOWN_BREAKAGE, type Verdict } from '../../report/events.js';

/** One line at a time, so that a result is known when it comes and not when the next one does. No verdict means a failure. */
export function readPoint(line: string): { title: string; verdict?: Verdict } {
  let point: Point | undefined;
  new Parser().on('assert', (found: Point) => (point = found)).end(`${line}\n`);
  if (!point) return { title: line };
  // tap-parser takes any word that starts with one for a directive, where prove does not.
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

/** Git and sharness put the title after the directive: `ok 3 # skip TITLE (REASON)`. */
function skipped(name: string, directive: string): { title: string; verdict: Verdict } {
  const [, title = name, reason = directive] = (name === '' && /^(.*) \(([^()]*)\)$/.exec(directive)) || [];
  return { title, verdict: { kind: 'skip', reason } };
}
