import { decode } from '../../text/decode.js';
import type { Diagnostics } from '../../report/events.js';
import type { ScriptOutput } from '../output/script-output.js';
import type { Blame } from './judge.js';
import type { Test } from './machine.js';

/** Where a test is, and how far it got. */
export function evidenceOf(test: Test, blame: Blame, { test: printed, progress }: ScriptOutput): Partial<Diagnostics> {
  const output = [printed.text(), test.details].join('') || undefined;
  const at = test.definition?.at;
  if (blame === 'definition') return { at };
  if (blame === 'cleanup') return { at, output, status: test.cleanup };
  const command = test.prepared?.link(progress.link);
  // A body that the file does not show is shown here.
  const lines = command?.at ? undefined : decode(test.body).trimEnd().split('\n');
  const source = lines?.map((text, index) => ({ line: index + 1, text }));
  return { at, output, command, source, status: test.fault ? undefined : (progress.status ?? test.status) };
}
