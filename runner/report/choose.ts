import type { Arguments, Option } from '../plugin.js';
import type { Reporter } from './events.js';
import { stderr, stdout } from './sink.js';
import { tapReporter } from './tap.js';

export const reportOptions: Option[] = [
  { name: 'reporter', value: 'NAME', help: 'tap or terminal; the default is terminal on a terminal, and tap elsewhere' },
  { name: 'quiet', short: 'q', help: 'leave out the tests that pass' },
  { name: 'junit', value: 'FILE', help: 'also write a JUnit XML report' },
  { name: 'write-junit-xml', help: 'also write out/TEST-NAME.xml beside each script' },
  { name: 'github', help: 'also write GitHub Actions annotations, on standard error' },
  { name: 'github-workflow-markup', help: 'the same as --github' },
];

export async function chooseReporters(given: Arguments, extra: { colour: boolean; live: boolean }): Promise<Reporter[]> {
  const underHarness = Boolean(process.env.HARNESS_ACTIVE);
  const quiet = given.has('quiet') && !underHarness;
  void extra;
  return [tapReporter({ out: stdout, err: stderr, quiet, underHarness, invertExitCode: given.has('invert-exit-code') })];
}
