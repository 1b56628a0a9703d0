import { decode } from '../../text/decode.js';
import type { Diagnostics } from '../../report/events.js';
import type { ScriptOutput } from '../output/script-output.js';
import type { Blame } from './judge.js';
import type { Test } from './machine.js';

/** Returns the diagnostics that say where a failed test is defined, which command it reached, and what it printed. */
export function evidenceOf(test: Test, blame: Blame, { test: printed, progress }: ScriptOutput): Partial<Diagnostics> {
  const output = [printed.text(), test.details].join('') || undefined;
  const at = test.definition?.at;
  if (blame === 'definition') return { at };
  if (blame === 'cleanup') return { at, output, status: test.cleanup };
  const command = test.prepared?.link(progress.link);
  // If the command has no position in the file, show the body itself.
  const lines = command?.at ? undefined : decode(test.body).trimEnd().split('\n');
  const source = lines?.map((text, index) => ({ line: index + 1, text }));
  return { at, output, command, source, status: test.fault ? undefined : (progress.status ?? test.status) };
}
