import { realpathSync } from 'node:fs';
import { relative } from 'node:path';
import { plainLines } from './diagnostics.js';
import { isFailure, type Diagnostics, type PlannedScript, type Reporter } from './events.js';
import { flakyTitle } from './flaky.js';
import type { Sink } from './sink.js';
import { oneLine, visible } from './visible.js';

/** An annotation is a short note: it shows the end of the output, and the log has the rest. */
const OUTPUT_CHARACTERS = 2000;

/** Workflow commands that put each failure and warning on its line. */
export function githubReporter(out: Sink): Reporter {
  const workspace = physical(process.env.GITHUB_WORKSPACE || '.');
  // A command counts only at the start of a line, and scripts print on the same stream.
  let midLine = false;

  function annotate(level: 'error' | 'warning', script: PlannedScript, title: string, diagnostics: Diagnostics): void {
    const { rule, at, command, output } = diagnostics;
    const place = rule === undefined ? (command?.at ?? at) : (at ?? command?.at);
    const file = visible(relative(workspace, physical(place?.file ?? script.path)));
    const properties = Object.entries({
      file,
      ...(place && { line: place.line, col: place.column }),
      title: oneLine(title),
    }).map(([name, value]) => `${name}=${encoded(String(value), /[%\r\n:,]/g)}`);
    const tail = output && output.length > OUTPUT_CHARACTERS ? `…${output.slice(-OUTPUT_CHARACTERS)}` : output;
    const message = plainLines({ ...diagnostics, output: tail })
      .join('\n')
      .replace(/^message:\s*/, '');
    out(`${midLine ? '\n' : ''}::${level} ${properties.join(',')}::${encoded(message, /[%\r\n]/g)}\n`);
    midLine = false;
  }

  return {
    report(event) {
      if (event.kind === 'output' && event.bytes.length > 0) midLine = event.bytes.at(-1) !== 0x0a;
      if (event.kind === 'warning') {
        const { script, flaky, warning } = event;
        annotate('warning', script, flaky ? `${script.path}: flaky: ${flakyTitle(flaky)}` : script.path, warning);
      }
      if (event.kind !== 'result') return;
      const { number, title, verdict } = event.result;
      if (isFailure(verdict))
        annotate('error', event.script, `${event.script.path}: ${number} - ${title}`, verdict.diagnostics);
    },
  };
}

function encoded(text: string, special: RegExp): string {
  return text.replace(special, encodeURIComponent);
}

/** The working directory has its links resolved, so the workspace and the files must too. */
function physical(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return path;
  }
}
