import { decode } from '../../text/decode.js';
import type { Diagnostics } from '../../report/events.js';
import type { ScriptOutput } from '../output/script-output.js';
import type { Blame } from './judge.js';
import type { Test } from './machine.js';

/** Returns the diagnostics that say which command a failed test reached, and what it printed. */
export function evidenceOf(test: Test, blame: Blame, { test: printed, progress }: ScriptOutput): Partial<Diagnostics> {
  const output = [printed.text(), test.details].join('') || undefined;
  if (blame === 'definition') return {};
  if (blame === 'cleanup') return { output, status: test.cleanup || undefined };
  const command = test.prepared?.link(progress.link);
  // If the command has no position in the file, show the body itself.
  const lines = command?.at ? undefined : decode(test.body).trimEnd().split('\n');
  const source = lines?.map((text, index) => ({ line: index + 1, text }));
  return { output, command, source, status: test.fault ? undefined : (progress.status ?? test.status) };
}
