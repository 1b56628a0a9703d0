/** Converts a failure or a warning in a shard's TAP back into diagnostics. */
import { isRecord } from '../../json.js';
import type { SourceLine } from '../../language/probes.js';
import type { Location } from '../../plugin.js';
import type { Diagnostics, Flaky, Frame, ShownFile } from '../events.js';

/** Returns the diagnostics in a parsed YAML block, or in a note with the same fields. */
export function diagnosticsFrom(block: unknown): Diagnostics {
  const fields = isRecord(block) ? block : {};
  const text = (key: string): string | undefined => (typeof fields[key] === 'string' ? fields[key] : undefined);
  const items = (key: string): string[] | undefined =>
    text(key)
      ?.replace(/\n$/, '')
      .split('\n')
      .map((line) => line.slice('- '.length));
  const command = text('command');
  return {
    message: text('message') ?? 'failed',
    rule: text('rule'),
    at: location(text('at')),
    command: command === undefined ? undefined : { text: command, at: location(text('command_at')) },
    status: typeof fields.status === 'number' ? fields.status : undefined,
    expanded: text('expanded'),
    values: items('values'),
    stack: items('stack')?.map(frame),
    files: text('files')?.split(/^- /m).slice(1).map(shownFile),
    source: text('source')?.split('\n').flatMap(sourceLine),
    output: text('output')?.replace(/^> ?/gm, ''),
    trash: text('trash'),
    rerun: text('rerun'),
    fix: text('fix'),
    update: text('update'),
  };
}

/** Returns the `flaky` field of a warning's note. Only a failure that passed on a retry has one. */
export function flakyFrom(note: unknown): { flaky?: Flaky } {
  if (!isRecord(note)) return {};
  return { flaky: { number: Number(note.number), title: String(note.title), retry: Number(note.retry) } };
}

function location(text: string | undefined): Location | undefined {
  const [, file, line, column] = /^(.*):(\d+):(\d+)$/s.exec(text ?? '') ?? [];
  return file === undefined ? undefined : { file, line: Number(line), column: Number(column) };
}

function sourceLine(numbered: string): SourceLine[] {
  const [, line, text] = /^(\d+) +\| ?(.*)$/.exec(numbered) ?? [];
  return text === undefined ? [] : [{ line: Number(line), text }];
}

function frame(line: string): Frame {
  const [, at, helper, text = line] = /^(\?|.*?:\d+:\d+)(?: in (\S+))?: (.*)$/.exec(line) ?? [];
  return { at: location(at), helper, text };
}

function shownFile(block: string): ShownFile {
  const [heading = '', ...lines] = block.split('\n');
  return { heading, text: lines.join('\n').replace(/^> ?/gm, '') };
}
