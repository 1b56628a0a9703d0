import type { Option } from '../command.js';
import { reportOptions } from '../report/choose.js';

/** Every command takes these. */
export const commonOptions: readonly Option[] = [
  { name: 'no-color', help: 'use no colour' },
  { name: 'help', short: 'h', help: 'show this help' },
];

export const runOptionGroups: Readonly<Record<string, readonly Option[]>> = {
  'Choosing tests': [
    {
      name: 'run',
      short: 'r',
      value: 'LIST',
      help: "run only these tests: numbers, ranges and words of a title, as in '1-4,!3,merge'",
    },
    { name: 'long-tests', short: 'l', help: 'also run the tests that need EXPENSIVE' },
    { name: 'failed', help: 'run only the scripts that failed or did not finish last time' },
    { name: 'shard', value: 'K/N', help: 'run the Kth of N parts of the suite' },
    { name: 'timings', value: 'FILE', help: 'balance the shards by the times in this file' },
    { name: 'list', help: 'print the scripts and their definitions, and run nothing' },
  ],
  Running: [
    { name: 'jobs', short: 'j', value: 'N', help: 'run N scripts at a time; the default is the usable cores' },
    { name: 'timeout', value: 'SECONDS', help: 'fail a test that takes longer; 0, the default, sets no limit' },
    { name: 'immediate', short: 'i', help: 'end a script at its first failure, without cleaning up after that test' },
    { name: 'bail', help: 'end the whole run at the first failure' },
    { name: 'watch', help: 'stay, and run scripts again as their files change' },
    { name: 'retry', value: 'N', help: 'run a failed script up to N times more; if it then passes, it is flaky' },
    { name: 'shuffle', value: 'SEED', optional: true, help: 'run the scripts in a random order, and print its seed' },
    { name: 'shell', value: 'SHELL', help: 'use this shell, whatever the #! line says' },
    {
      name: 'lib',
      value: 'WAY',
      help: "builtin, to replace the script's library; own, to let that print the TAP; or auto",
    },
    { name: 'keep-cwd', help: 'start scripts in this directory, as a build system does, and not in their own' },
    { name: 'root', value: 'DIRECTORY', help: 'make the trash directories here' },
    { name: 'invert-exit-code', help: 'exit 0 if a test fails, and 1 if none does' },
  ],
  Lint: [
    { name: 'no-chain-lint', help: 'turn off the static check and the exit-117 check' },
    { name: 'chain-lint', help: 'turn them on, whatever GIT_TEST_CHAIN_LINT says' },
    { name: 'strict', help: 'turn on the strict rules' },
    { name: 'program', value: 'NAME', help: 'a program under test, whose exit status must not be lost' },
    {
      name: 'suppress-all',
      help: "as 'lint --suppress-all', then run, and suppress what fails the exit-117 check too",
    },
  ],
  Debugging: [
    { name: 'verbose', short: 'v', help: "show each test's body and output as it runs, on standard error" },
    { name: 'verbose-only', value: 'PATTERN', help: 'the same, for the tests whose numbers match' },
    { name: 'trace', short: 'x', help: 'trace the commands of each test; implies -v' },
    { name: 'no-explain', help: 'name the command that failed, but not its values, files or helpers' },
    { name: 'debug', short: 'd', help: 'keep the trash directory, run test_debug, and let tests use the terminal' },
    { name: 'tee', help: "also write each script's TAP and output to test-results/NAME.out" },
    { name: 'verbose-log', short: 'V', help: 'like --tee -v, but the output goes to the file alone' },
    { name: 'stress', help: 'run a script over and over, beside itself, until it fails' },
    { name: 'stress-jobs', value: 'N', help: 'N at a time; the default is twice the cores' },
    { name: 'stress-limit', value: 'N', help: 'at most N times in each job' },
  ],
  Reports: reportOptions,
  Other: [...commonOptions, { name: 'version', help: 'show the version' }],
};

export const runOptions: readonly Option[] = Object.values(runOptionGroups).flat();
