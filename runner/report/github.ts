import type { SummaryEntry } from '../command.js';
import { plainLines } from './diagnostics.js';
import { isFailure, type Diagnostics, type PlannedScript, type Reporter } from './events.js';
import { realPathOf, relative } from '../text/paths.js';
import { flakyTitle } from './flaky.js';
import { addToJobSummary } from './job-summary.js';
import type { Sink } from './sink.js';
import { oneLine, visible } from '../text/visible.js';

/** The longest message that GitHub shows in full. */
const MESSAGE_CHARACTERS = 4096;
/** GitHub shows this many errors and this many warnings for a step. Later ones appear only in the log. */
const ANNOTATIONS_SHOWN = 10;
const SHORT_FIELD_CHARACTERS = 700;
const MOST_ITEMS = 8;
const ITEM_CHARACTERS = 120;

/** Returns a reporter that annotates each failure and warning on GitHub, and lists every failure in the job summary. */
export function githubReporter(out: Sink): Reporter {
  // Symbolic links are resolved in the working directory, so they must be in the workspace and the files too.
  const workspace = realPathOf(process.env.GITHUB_WORKSPACE || '.');
  const failures: SummaryEntry[] = [];
  const failedScripts = new Set<number>();
  // A script's later failures often follow from its first. They wait, so that GitHub shows each script's first failure.
  const waiting: string[] = [];
  // A command counts only at the start of a line, and scripts print on the same stream.
  let midLine = false;

  function write(command: string): void {
    out(`${midLine ? '\n' : ''}${command}\n`);
    midLine = false;
  }

  function annotation(level: string, script: PlannedScript, title: string, diagnostics: Diagnostics): string {
    const { rule, at, command } = diagnostics;
    const place = rule === undefined ? (command?.at ?? at) : (at ?? command?.at);
    const file = visible(relative(workspace, realPathOf(place?.file ?? script.path)));
    const properties = Object.entries({
      file,
      ...(place && { line: place.line, col: place.column }),
      title: oneLine(title),
    }).map(([name, value]) => `${name}=${encoded(String(value), /[%\r\n:,]/g)}`);
    return `::${level} ${properties.join(',')}::${encoded(messageOf(diagnostics), /[%\r\n]/g)}`;
  }

  function addFailure(script: PlannedScript, title: string, diagnostics: Diagnostics): void {
    failures.push({ title: oneLine(title), details: messageOf(diagnostics) });
    waiting.push(annotation('error', script, title, diagnostics));
    if (!failedScripts.has(script.index)) waiting.splice(-1).forEach(write);
    failedScripts.add(script.index);
    if (failedScripts.size >= ANNOTATIONS_SHOWN) waiting.splice(0).forEach(write);
  }

  function finish(): void {
    waiting.splice(0).forEach(write);
    addToJobSummary(`shtest: ${failures.length} failed`, failures.splice(0), out);
  }

  return {
    report(event) {
      const printed = event.kind === 'output' ? (event.live ?? event.bytes) : undefined;
      if (printed?.length) midLine = printed.at(-1) !== 0x0a;
      if (event.kind === 'warning') {
        const { script, flaky, warning } = event;
        write(
          annotation('warning', script, flaky ? `${script.path}: flaky: ${flakyTitle(flaky)}` : script.path, warning),
        );
      }
      if (event.kind === 'run-end') finish();
      if (event.kind !== 'result') return;
      const { number, title, verdict } = event.result;
      if (isFailure(verdict))
        addFailure(event.script, `${event.script.path}: ${number} - ${title}`, verdict.diagnostics);
    },
  };
}

/**
 * Returns an annotation's message, within GitHub's limit. The short fields come first. The source (from its first
 * finding), the files and the end of the output share the remaining space.
 */
function messageOf({ source, files, output, ...facts }: Diagnostics): string {
  const { message, command, expanded, values, stack } = facts;
  const head = textOf({
    ...facts,
    message: startOf(message, SHORT_FIELD_CHARACTERS),
    command: command && { ...command, text: startOf(command.text, SHORT_FIELD_CHARACTERS) },
    expanded: expanded && startOf(expanded, SHORT_FIELD_CHARACTERS),
    values: values?.slice(0, MOST_ITEMS).map((line) => startOf(line, ITEM_CHARACTERS)),
    stack: stack?.slice(0, MOST_ITEMS).map((frame) => ({ ...frame, text: startOf(frame.text, ITEM_CHARACTERS / 2) })),
  }).replace(/^message:\s*/, '');
  const room = MESSAGE_CHARACTERS - head.length - 2;
  const printed = blockOf({ output: output?.slice(-MESSAGE_CHARACTERS) });
  const sourceRoom = Math.max(Math.floor(room / 2), room - printed.length);
  const firstMark = source?.findIndex(({ text }) => text.includes('?!')) ?? 0;
  let code = blockOf({ source });
  if (code.length > sourceRoom)
    code = startOf(blockOf({ source: source?.slice(Math.max(0, firstMark - 2)) }), sourceRoom);
  const left = room - code.length - 1;
  const fileRoom = Math.floor(Math.max(left / 2, left - printed.length) / (files?.length || 1)) - 1;
  const shown = (files ?? []).map((file, index) =>
    startOf(blockOf({ files: [file] }).slice(index ? 'files:\n'.length : 0), fileRoom),
  );
  const parts = [head, code, ...shown, endOfOutput(printed, left - shown.join('\n').length)];
  return startOf(parts.filter(Boolean).join('\n'), MESSAGE_CHARACTERS);
}

function textOf(diagnostics: Diagnostics): string {
  return plainLines(diagnostics).join('\n');
}

function blockOf(block: Pick<Diagnostics, 'source' | 'files' | 'output'>): string {
  return plainLines({ message: '', ...block })
    .slice(1)
    .join('\n');
}

function startOf(text: string, length: number): string {
  return text.length <= length ? text : `${text.slice(0, Math.max(0, length - 1)).replace(/[\ud800-\udbff]$/, '')}…`;
}

function endOfOutput(block: string, length: number): string {
  const label = 'output:\n  > …';
  if (block.length <= length) return block;
  return length > label.length ? label + block.slice(label.length - length).replace(/^[\udc00-\udfff]/, '') : '';
}

function encoded(text: string, special: RegExp): string {
  return text.replace(special, encodeURIComponent);
}
