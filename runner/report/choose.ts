import type { Arguments, Host, Option } from '../command.js';
import type { Reporter } from './events.js';
import { stderr, stdout } from './sink.js';
import { tapReporter } from './tap.js';

export const reportOptions: Option[] = [
  {
    name: 'reporter',
    value: 'NAME',
    help: 'tap or terminal; the default is terminal on a terminal, and tap elsewhere',
  },
  { name: 'quiet', short: 'q', help: 'leave out the tests that pass' },
  { name: 'junit', value: 'FILE', help: 'also write a JUnit XML report' },
  { name: 'write-junit-xml', help: 'also write out/TEST-NAME.xml beside each script' },
  { name: 'github', help: 'also write GitHub Actions annotations, on standard error' },
  { name: 'github-workflow-markup', help: 'the same as --github' },
];

export interface Display extends Pick<Host, 'terminal' | 'colour'> {
  /** Whether a progress bar may be drawn. False if a test may use the terminal itself. */
  readonly live: boolean;
}

/** Returns the reporters that the options ask for. */
export async function chooseReporters(given: Arguments, display: Display): Promise<Reporter[]> {
  const reporters = [await mainReporter(given, display)];
  const junit = given.text('junit');
  if (junit === '') throw new Error('--junit needs a value: --junit=FILE');
  if (junit !== undefined) reporters.push((await import('./junit.js')).junitReporter(junit));
  if (given.has('write-junit-xml')) reporters.push((await import('./junit.js')).junitPerScriptReporter());
  if (given.has('github') || given.has('github-workflow-markup'))
    reporters.push((await import('./github.js')).githubReporter(stderr));
  return reporters;
}

/** Returns the reporter that writes to standard output. */
export async function mainReporter(given: Arguments, { terminal, colour, live }: Display): Promise<Reporter> {
  const { HARNESS_ACTIVE, TERM } = process.env;
  const quiet = given.has('quiet');
  if ((given.choice('reporter', ['tap', 'terminal']) ?? (terminal ? 'terminal' : 'tap')) === 'tap') {
    const underHarness = Boolean(HARNESS_ACTIVE);
    return tapReporter({
      out: stdout,
      err: stderr,
      quiet: quiet && !underHarness,
      underHarness,
      invertExitCode: given.has('invert-exit-code'),
    });
  }
  return (await import('./terminal/reporter.js')).terminalReporter({
    out: stdout,
    colour,
    quiet,
    live: live && terminal && TERM !== 'dumb',
    ascii: isAscii(process.env),
    wraps: terminal,
    columns: () => process.stdout.columns || 80,
    rows: () => process.stdout.rows || 24,
  });
}

export function isAscii({ TERM, LC_ALL, LC_CTYPE, LANG }: NodeJS.ProcessEnv): boolean {
  return TERM === 'dumb' || !/utf-?8/i.test(LC_ALL || LC_CTYPE || LANG || 'UTF-8');
}
