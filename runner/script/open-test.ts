import type { Definition, PreparedBody } from '../plugin.js';
import type { Diagnostics } from '../report/events.js';
import { decode } from '../decode.js';
import type { Blame, Facts } from './judge.js';
import type { ScriptOutput } from './script-output.js';

/** A test that has begun and has no verdict yet. */
export interface OpenTest {
  readonly number: number;
  readonly title: string;
  readonly body: Buffer;
  readonly definition: Definition | undefined;
  readonly facts: Facts;
  readonly start: number;
  /** Absent if the body never ran, or ran without the runner's marks. */
  prepared?: PreparedBody | undefined;
}

/** Where a test is, and how far it got. */
export function evidenceOf(
  test: OpenTest,
  blame: Blame,
  { test: printed, progress }: ScriptOutput,
): Partial<Diagnostics> {
  const { definition, facts, prepared } = test;
  const output = printed.text();
  const at = definition?.at;
  if (blame === 'definition') return { at };
  if (blame === 'cleanup') return { at, output, status: facts.cleanup };
  const command = prepared?.link(progress.link);
  // A body that the file does not show is shown here.
  const source = command?.at
    ? undefined
    : decode(test.body)
        .trimEnd()
        .split('\n')
        .map((text, index) => ({ line: index + 1, text }));
  return { at, output, command, source, status: facts.fault ? undefined : (progress.status ?? facts.status) };
}
