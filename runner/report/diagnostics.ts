import type { SourceLine } from '../language/probes.js';
import type { Diagnostics, Frame } from './events.js';
import { oneLine, visible, visibleLines, where } from '../text/visible.js';

/** A key and its value: unescaped text, a number, or a block of lines that are already escaped. */
export type Field = readonly [key: string, value: string | number | readonly string[]];

/** Returns the fields of the diagnostics, with the names and in the order that every report uses. */
export function fieldsOf({
  message,
  rule,
  at,
  command,
  status,
  expanded,
  values,
  stack,
  files,
  source,
  output,
  trash,
  rerun,
  fix,
  update,
}: Diagnostics): Field[] {
  const all = {
    message,
    rule,
    at: at && where(at),
    command: command?.text,
    command_at: command?.at && where(command.at),
    status,
    expanded,
    values: values?.length ? values.map(item) : undefined,
    stack: stack?.length ? stack.map((frame) => item(frameLine(frame))) : undefined,
    files: files?.length
      ? files.flatMap(({ heading, text }) => [item(heading), ...(text ? quotedLines(text) : [])])
      : undefined,
    source: source?.length ? numbered(source) : undefined,
    output: output ? quotedLines(output) : undefined,
    trash,
    rerun,
    fix,
    update,
  };
  return Object.entries(all).flatMap(([key, value]): Field[] => (value === undefined ? [] : [[key, value]]));
}

/** Returns the diagnostics as escaped lines of plain text, without YAML's quotes. */
export function plainLines(diagnostics: Diagnostics): string[] {
  return fieldsOf(diagnostics).flatMap(([key, value]) => {
    const lines = typeof value === 'object' ? value : visibleLines(String(value));
    return typeof value !== 'object' && lines.length === 1
      ? [`${key}: ${lines[0]}`]
      : [`${key}:`, ...lines.map((line) => `  ${line}`)];
  });
}

/**
 * Returns source lines with their numbers. The numbers are left-aligned, because prove needs every line of a YAML block
 * to start in the same column.
 */
export function numbered(source: readonly SourceLine[]): string[] {
  const width = source.reduce((widest, { line }) => Math.max(widest, String(line).length), 0);
  return source.map(({ line, text }) => withGutter(`${String(line).padEnd(width)} |`, visible(text)));
}

function frameLine({ at, helper, text }: Frame): string {
  return `${at ? where(at) : '?'}${helper ? ` in ${helper}` : ''}: ${oneLine(text)}`;
}

function item(line: string): string {
  return `- ${visible(line)}`;
}

function quotedLines(text: string): string[] {
  return visibleLines(text).map((line) => withGutter('>', line));
}

function withGutter(gutter: string, line: string): string {
  return line ? `${gutter} ${line}` : gutter;
}
