/** Reads the TAP that shards wrote. It checks that nothing is missing, because a missing part could be a failure. */
import { Parser, type Result as TestPoint } from 'tap-parser';
import { isRecord } from '../../json.js';
import type { Diagnostics, Flaky, Result, Verdict } from '../events.js';
import { diagnosticsFrom, flakyFrom } from './diagnostics.js';
import { NOTE_PREFIX, NOTES_VERSION } from './notes.js';
import { unescaped } from '../tap-text.js';
import { oneLine, visible } from '../../text/visible.js';
import { withoutBom } from '../../text/encoding.js';

export interface ShardReport {
  readonly file: string;
  readonly index: number;
  readonly count: number;
  readonly suite: string;
  readonly scripts: readonly ScriptReport[];
  readonly ms: number;
  readonly stopped: string | undefined;
}

export interface ScriptReport {
  readonly path: string;
  readonly place: number;
  readonly entries: (
    | { readonly kind: 'result'; result: Result }
    | { readonly kind: 'warning'; readonly warning: Diagnostics; readonly flaky?: Flaky }
  )[];
  /** How the script ended. Absent if it was never started. */
  end?: { readonly ms: number; readonly skipped: string | undefined };
}

const TEST_POINT = /^(not )?ok\b/;
const PLAN = /^1\.\.(\d+)/;

/** Returns the shards in a file. There may be several, with other output between them. */
export function readShards(file: string, text: string): ShardReport[] {
  const streams: string[][] = [];
  let open: string[] | undefined;
  for (const [index, line] of withoutBom(text).split(/\r?\n/).entries()) {
    if (line === 'TAP version 13') streams.push((open = []));
    if (!open && (TEST_POINT.test(line) || line.startsWith(NOTE_PREFIX)))
      throw new Error(`${file}:${index + 1}: this line belongs to no shard`);
    open?.push(line);
    if (PLAN.test(line)) open = undefined;
  }
  if (streams.length === 0)
    throw new Error(
      `${file}: ${text ? 'it holds no TAP' : 'it is empty'}; give the standard output of 'shtest --shard=K/N'`,
    );
  return streams.map((lines) => readShard(file, lines));
}

function readShard(file: string, lines: readonly string[]): ShardReport {
  const { index, count, suite, scripts } = readHeader(file, lines);
  const refusal = (why: string): Error => new Error(`${file}: shard ${index}/${count} ${why}`);
  const plan = PLAN.exec(lines.at(-1) ?? '');
  const done = noteIn(lines.at(-2));
  if (!plan || done?.done !== true) throw refusal('is cut off before its end');
  const stopped = typeof done.stopped === 'string' ? done.stopped : undefined;

  const points = parsePoints(lines, refusal);
  const byPath = new Map(scripts.map((script) => [script.path, script]));
  let script: ScriptReport | undefined;
  let seen = 0;
  for (const line of lines.slice(2, -2)) {
    const note = noteIn(line);
    if (TEST_POINT.test(line)) {
      const point = points[seen++];
      const result = script && point?.id === seen ? resultFrom(line, point, script.path) : undefined;
      if (!result) throw refusal(`is damaged at test ${seen}`);
      script?.entries.push({ kind: 'result', result });
    } else if (note) {
      const next = typeof note.start === 'string' ? byPath.get(note.start) : undefined;
      if (!script && next && !next.end) script = next;
      else if (script && note.warning)
        script.entries.push({ kind: 'warning', warning: diagnosticsFrom(note.warning), ...flakyFrom(note.flaky) });
      else if (script && note.end === script.path && finish(script, note)) script = undefined;
      else throw refusal(`is damaged after test ${seen}`);
    }
  }
  if (seen !== Number(plan[1])) throw refusal(`plans ${plan[1]} tests, but holds ${seen}`);
  const unfinished = script ?? (stopped === undefined ? scripts.find(({ end }) => !end) : undefined);
  if (unfinished) throw refusal(`lacks the end of ${visible(unfinished.path)}`);
  return { file, index, count, suite, scripts, ms: Number(done.ms) || 0, stopped };
}

function readHeader(
  file: string,
  lines: readonly string[],
): Pick<ShardReport, 'index' | 'count' | 'suite' | 'scripts'> {
  const { shard, version, suite, scripts } = noteIn(lines[1]) ?? {};
  if (typeof version === 'number' && version > NOTES_VERSION)
    throw new Error(`${file}: a newer shtest wrote this shard; upgrade shtest`);
  const [, index = 0, count = 0] = /^(\d{1,4})\/(\d{1,4})$/.exec(String(shard))?.map(Number) ?? [];
  if (index < 1 || index > count || typeof suite !== 'string' || !Array.isArray(scripts)) {
    if (!PLAN.test(lines.at(-1) ?? '')) throw new Error(`${file}: this TAP is cut off before its end`);
    throw new Error(
      `${file}: this TAP does not say which shard it is; give the standard output of 'shtest --shard=K/N'`,
    );
  }
  const planned = scripts.map((entry: unknown): ScriptReport => {
    const [place, path]: unknown[] = Array.isArray(entry) ? entry : [];
    if (typeof place !== 'number' || typeof path !== 'string')
      throw new Error(`${file}: shard ${index}/${count} has a damaged list of scripts`);
    return { path, place, entries: [] };
  });
  return { index, count, suite, scripts: planned };
}

function parsePoints(lines: readonly string[], refusal: (why: string) => Error): TestPoint[] {
  const points: TestPoint[] = [];
  const stray = (text: string): never => {
    throw refusal(
      `contains a line that is not its TAP, '${visible(text.split('\n', 1).join('').slice(0, 60))}'; keep standard error out of the file`,
    );
  };
  const parser = new Parser({ strict: true });
  parser.on('assert', (point) => points.push(point));
  parser.on('extra', stray);
  parser.on('bailout', () => stray('Bail out!'));
  for (const line of lines) parser.write(`${line}\n`);
  parser.end();
  return points;
}

/**
 * Returns a test's result. The title is read from the line, because tap-parser trims it and treats a final `{` as a
 * subtest.
 */
function resultFrom(line: string, point: TestPoint, path: string): Result | undefined {
  const start = `${point.ok ? '' : 'not '}ok ${point.id} - ${oneLine(path)}:`;
  const [described = '', directive = ''] = line.split(' # ').map(unescaped);
  if (!described.startsWith(start)) return undefined;
  return { number: 0, title: described.slice(start.length + 1), verdict: verdictOf(point, directive), ms: 0 };
}

function verdictOf({ ok, diag }: TestPoint, directive: string): Verdict {
  const reason = directive.slice('SKIP '.length);
  if (ok && directive.startsWith('TODO')) return { kind: 'vanished', diagnostics: diagnosticsFrom(diag) };
  if (ok) return directive ? { kind: 'skip', reason } : { kind: 'pass' };
  // A failure that --invert-exit-code made a TODO still has its diagnostics.
  return directive.startsWith('TODO') && !diag
    ? { kind: 'todo', reason }
    : { kind: 'fail', diagnostics: diagnosticsFrom(diag) };
}

/**
 * Sets each result's number and time from the script's last note. Returns false if the note does not match the results.
 */
function finish(script: ScriptReport, { ms, tests, skipped }: Record<string, unknown>): boolean {
  const results = script.entries.filter((entry) => entry.kind === 'result');
  if (typeof ms !== 'number' || !Array.isArray(tests) || tests.length !== results.length) return false;
  for (const [index, entry] of results.entries())
    entry.result = { ...entry.result, number: index + 1, ms: Number(tests[index]) || 0 };
  script.end = { ms, skipped: typeof skipped === 'string' ? skipped : undefined };
  return true;
}

/** Returns the fields of a note, or undefined if the line is not one. A damaged note has no fields. */
function noteIn(line: string | undefined): Record<string, unknown> | undefined {
  if (!line?.startsWith(NOTE_PREFIX)) return undefined;
  try {
    const note: unknown = JSON.parse(line.slice(NOTE_PREFIX.length));
    return isRecord(note) ? note : {};
  } catch {
    return {};
  }
}
