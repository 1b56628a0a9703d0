import type { Definition, PreparedBody } from '../plugin.js';
import type { Diagnostics } from '../report/events.js';
import { decode } from './decode.js';
import type { Blame, Facts } from './judge.js';

/** A test that has begun and has no verdict yet. */
export interface OpenTest {
  readonly number: number;
  readonly title: string;
  readonly body: Buffer;
  readonly definition: Definition | undefined;
  readonly facts: Facts;
  readonly start: number;
  prepared?: PreparedBody | undefined;
  /** The link of the chain that it entered last; none if the body never ran. */
  link?: number | undefined;
  /** That link's own status, where an `|| return 1` replaced it. */
  linkStatus?: number | undefined;
}

/** Where a test is, and how far it got. */
export function evidenceOf(test: OpenTest, blame: Blame, output: string | undefined): Partial<Diagnostics> {
  const { definition, facts, prepared, link } = test;
  const at = definition?.at;
  if (blame === 'definition') return { at };
  if (blame === 'cleanup') return { at, output, status: facts.cleanup };
  const command = link === undefined ? undefined : prepared?.link(link);
  // A body that the file does not show is shown here.
  const source = command?.at ? undefined : decode(test.body).trimEnd().split('\n').map((text, index) => ({ line: index + 1, text }));
  return { at, output, command, source, status: facts.fault ? undefined : (test.linkStatus ?? facts.status) };
}
