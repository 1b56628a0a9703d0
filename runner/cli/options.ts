import type { Option } from '../command.js';
import { reportOptions } from '../report/choose.js';

/** The options that every command takes. */
export const commonOptions: readonly Option[] = [
  { name: 'no-color', help: 'do not use colour' },
  { name: 'help', short: 'h', help: 'show this help' },
];

export const runOptionGroups: Readonly<Record<string, readonly Option[]>> = {
  'Choosing tests': [
    {
      name: 'run',
      short: 'r',
      value: 'LIST',
      help: "run only these tests: numbers, ranges and words from titles, such as '1-4,!3,merge'",
    },
    { name: 'long-tests', short: 'l', help: 'also run the tests that need the EXPENSIVE prerequisite' },
    { name: 'failed', help: 'run only the scripts that failed or did not finish last time' },
    { name: 'shard', value: 'K/N', help: 'split the suite into N parts, and run part K' },
    { name: 'timings', value: 'FILE', help: 'balance the shards using the script durations in this file' },
    { name: 'list', help: 'list the scripts and their tests without running them' },
  ],
  Running: [
    {
      name: 'jobs',
      short: 'j',
      value: 'N',
      help: 'run at most N scripts at once (default: one for each core; a test run adds more while cores are idle)',
    },
    { name: 'timeout', value: 'SECONDS', help: 'fail a test that takes longer (default: 0, no limit)' },
    { name: 'immediate', short: 'i', help: 'stop a script at its first failure, without cleaning up after that test' },
    { name: 'bail', help: 'stop the whole run at the first failure' },
    { name: 'watch', help: 'keep running, and run scripts again when their files change' },
    { name: 'retry', value: 'N', help: 'run a failed script up to N more times; report it as flaky if it passes' },
    { name: 'shuffle', value: 'SEED', optional: true, help: 'run the scripts in a random order, and print the seed' },
    { name: 'shell', value: 'SHELL', help: 'run scripts with this shell instead of the one in their #! line' },
    {
      name: 'lib',
      value: 'MODE',
      help: "auto (default); builtin: replace the script's test library with shtest's; own: let the script's library print the TAP",
    },
    { name: 'keep-cwd', help: 'start scripts in the current directory instead of their own' },
    { name: 'root', value: 'DIRECTORY', help: 'create the trash directories, in which tests run, in this directory' },
    { name: 'invert-exit-code', help: 'exit with 0 if a test fails, and with 1 if none does' },
  ],
  'Updating expectations': [
    { name: 'update', help: 'when test_cmp fails, change the text that wrote the expected file to match the output' },
    { name: 'diff', help: 'with --update: print a patch instead of changing files' },
  ],
  Lint: [
    {
      name: 'no-chain-lint',
      help: 'turn off lint, and the run-time check for a missing && (reported as exit-117)',
    },
    { name: 'chain-lint', help: 'turn both on, even if GIT_TEST_CHAIN_LINT is 0' },
    { name: 'strict', help: 'also run the strict rules' },
    {
      name: 'program',
      value: 'NAME',
      help: 'a program under test; with --strict, report where its exit status is lost',
    },
    {
      name: 'suppress-all',
      help: 'record the current findings in shtest-suppressions.txt and run the tests; also records each missing && that only a run can find',
    },
  ],
  Debugging: [
    { name: 'verbose', short: 'v', help: "show each test's body and output as it runs, on standard error" },
    { name: 'verbose-only', value: 'PATTERN', help: 'like -v, but only for the tests whose numbers match' },
    { name: 'trace', short: 'x', help: 'trace the commands of each test; implies -v' },
    { name: 'no-explain', help: 'report the command that failed without its variables, files and call stack' },
    { name: 'debug', short: 'd', help: 'keep the trash directory, run test_debug, and let tests use the terminal' },
    { name: 'pause', help: "at the first failure, open a prompt in the test's shell, before the test cleans up" },
    { name: 'tee', help: "also write each script's TAP and output to test-results/NAME.out" },
    { name: 'verbose-log', short: 'V', help: 'like --tee -v, but write the output only to the file' },
    { name: 'stress', help: 'run parallel copies of a script repeatedly, until one fails' },
    { name: 'stress-jobs', value: 'N', help: 'run N copies (default: twice the number of cores)' },
    { name: 'stress-limit', value: 'N', help: 'run each copy at most N times' },
  ],
  Reports: reportOptions,
  Other: [...commonOptions, { name: 'version', help: 'show the version' }],
};

export const runOptions: readonly Option[] = Object.values(runOptionGroups).flat();
