/** Formats the details of a failure or a warning for a terminal. */
import type { Excerpt } from '../../language/probes.js';
import { numbered } from '../diagnostics.js';
import type { Diagnostics, Frame } from '../events.js';
import { oneLine, visible, visibleLines, where } from '../../text/visible.js';
import type { Style } from './style.js';
import { wrap, wrapCommand } from '../../text/wrap.js';
import { paintDiffs } from './diffs.js';

const INDENT = '   ';
const LABEL_WIDTH = 8;
const MAX_OUTPUT_LINES = 50;

export function details(diagnostics: Diagnostics, tint: (text: string) => string, style: Style): string[] {
  const { message, rule, at, command, status, source, caret, output, trash, rerun, fix, update } = diagnostics;
  const { expanded, values = [], stack = [], files = [], excerpt } = diagnostics;
  const { paint, signs } = style;
  const width = style.columns() - INDENT.length;
  const field = (label: string, lines: readonly string[]): string[] =>
    lines
      .flatMap((line) => wrap(line, width - LABEL_WIDTH))
      .map((line, index) => `${paint.dim((index ? '' : label).padEnd(LABEL_WIDTH - 1))} ${line}`);
  const text = (label: string, given: string | undefined): string[] => field(label, given ? visibleLines(given) : []);
  const shellCommand = (label: string, given: string | undefined): string[] =>
    (given ? visibleLines(given) : [])
      .flatMap((line) => wrapCommand(line, width - LABEL_WIDTH))
      .map((line, index) => `${paint.dim((index ? '' : label).padEnd(LABEL_WIDTH - 1))} ${paint.cyan(line)}`);
  const quoted = (heading: string, lines: readonly string[]): string[] => [
    ...wrap(heading, width),
    ...lines.flatMap((line) => wrap(line, width - 2)).map((line) => `${paint.dim(signs.gutter)} ${line}`),
  ];

  const lint = caret && coloursOnly(caret(paint.enabled), paint.enabled);
  const headline = lint?.some((line) => line.includes(message))
    ? []
    : visibleLines(rule && !lint ? `${message.trimEnd()} [${rule}]` : message);
  const failed = stack[0] ?? command;
  const bold = failed?.text ? visibleLines(failed.text).map((line) => paint.bold(line)) : [];
  // A finding from a test run is located at its command, whose location is shown anyway.
  const test = at && where(at) !== locationOf(failed) ? where(at) : undefined;
  const lines = [
    ...headline.flatMap((line) => wrap(tint(line), width)),
    ...(lint ?? [...text('test', test), ...numbered(source ?? [])]),
    ...(excerpt
      ? [
          ...text('at', locationOf(failed)),
          ...frameLines(excerpt, width, tint, style),
          ...field('command', standsAlone(failed, excerpt) ? [] : bold),
        ]
      : [...field('command', bold), ...text('at', locationOf(failed))]),
    ...field('ran', expanded ? [paint.bold(visible(expanded))] : []),
    ...field('values', values.map(visible)),
    ...text('status', status?.toString()),
    ...field(
      'stack',
      stack.map((frame) => `${visible(locationOf(frame) ?? '?')}  ${paint.dim(oneLine(frame.text))}`),
    ),
    ...files.flatMap(({ heading, text }) =>
      quoted(`${paint.dim('file'.padEnd(LABEL_WIDTH))}${visible(heading)}`, text ? paintDiffs(text, style) : []),
    ),
    ...(output ? quoted(paint.dim('output'), lastLines(paintDiffs(output, style), rerun, style)) : []),
    ...field('trash', trash ? visibleLines(trash) : []),
    ...shellCommand('rerun', rerun),
    ...shellCommand('fix', fix),
    ...shellCommand('update', update),
  ];
  return lines.map((line) => line && INDENT + line);
}

/** Returns the end of long output, after a line that says how to see the rest. */
function lastLines(lines: readonly string[], rerun: string | undefined, { paint }: Style): readonly string[] {
  if (lines.length <= MAX_OUTPUT_LINES + 1) return lines;
  const advice = rerun ? 'the rerun command below shows all output' : 'use -v to see all output';
  return [paint.dim(`[earlier lines not shown; ${advice}]`), ...lines.slice(-MAX_OUTPUT_LINES)];
}

function locationOf(frame: Frame | undefined): string | undefined {
  return frame?.at && `${where(frame.at)}${frame.helper ? ` in ${frame.helper}` : ''}`;
}

/** Returns whether the marked source line is enough to show which command failed. */
function standsAlone(frame: Frame | undefined, { line, lines }: Excerpt): boolean {
  const [first = ''] = (frame?.text ?? '').replace(/ \.\.\.$/, '').split('\n');
  const written = lines.find((each) => each.line === line)?.text.trim() ?? '';
  return written.startsWith(first) && /^\s*(?:&&|\|\|[^&|;]*)?$/.test(written.slice(first.length));
}

/** Returns the source around the failed line, without the indentation that all its lines share. */
function frameLines(
  { line: failed, lines }: Excerpt,
  width: number,
  tint: (text: string) => string,
  { paint }: Style,
): string[] {
  const texts = lines.map(({ text }) => visible(text).replace(/^\t+/, (tabs) => '  '.repeat(tabs.length)));
  const shared = Math.min(...texts.map((text) => text.search(/\S/)).filter((indent) => indent >= 0));
  const digits = String(lines.at(-1)?.line).length;
  return lines.flatMap(({ line }, index) => {
    const text = texts[index]?.slice(shared) ?? '';
    return wrap(line === failed ? paint.bold(text) : text, width - digits - 5).map((piece, row) => {
      const gutter = `${line === failed && row === 0 ? '>' : ' '} ${(row ? '' : String(line)).padStart(digits)} |`;
      return `${line === failed ? tint(gutter) : paint.dim(gutter)}${piece && ` ${piece}`}`;
    });
  });
}

/** Returns the lines of a plugin's text with every control character escaped, except for colour codes. */
function coloursOnly(text: string, colour: boolean): string[] {
  if (!colour) return visibleLines(text);
  return text
    .trimEnd()
    .split('\n')
    .map((line) =>
      line
        .split(/(\x1b\[[\d;]*m)/)
        .map((part, index) => (index % 2 ? part : visible(part)))
        .join(''),
    );
}
