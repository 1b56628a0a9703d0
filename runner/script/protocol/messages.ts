/**
 * Defines every message that the harness sends and every answer that the runner gives. See docs/internals/protocol.md.
 */
import type { Word } from '../process/words.js';

/** Each call reads the message's next field. */
export interface Fields {
  bytes(): Buffer;
  text(): string;
  path(): string;
  number(): number;
}

export interface Form<M> {
  readonly kind: string;
  /** Whether the shell waits for an answer. */
  readonly waits: boolean;
  read(next: Fields): M;
}

const form =
  (waits: boolean) =>
  <Kind extends string, Rest extends object>(
    kind: Kind,
    rest: (next: Fields) => Rest,
  ): Form<{ kind: Kind } & Rest> => ({
    kind,
    waits,
    read: (next) => Object.assign(rest(next), { kind }),
  });
const ask = form(true);
const tell = form(false);

interface ShellState {
  /** The kind of shell, such as `bash`, or the empty string for a plain POSIX shell. */
  readonly shell: string;
  readonly cwd: string;
  /** The values of the variables that move a trash directory, in order of precedence. */
  readonly outputVariables: Record<'SHARNESS_TEST_OUTDIR' | 'TEST_OUTPUT_DIRECTORY', string>;
  /** The library's variables for these options, which the environment or the script may have set. */
  readonly switches: Record<'verbose' | 'debug' | 'immediate' | 'trace', boolean>;
}

function shellState(next: Fields): ShellState {
  const on = (): boolean => next.text() === 't';
  const [shell, cwd] = [next.text(), next.path()];
  const outputVariables = { SHARNESS_TEST_OUTDIR: next.path(), TEST_OUTPUT_DIRECTORY: next.path() };
  return { shell, cwd, outputVariables, switches: { verbose: on(), debug: on(), immediate: on(), trace: on() } };
}

export const MESSAGES = [
  /** The script is about to source a file, and has no library yet. */
  ask('source', (next) => Object.assign(shellState(next), { file: next.path(), searchPath: next.path() })),
  /** The script needs a library and has not sourced one. */
  ask('builtin', shellState),
  /**
   * A file of the script's own library has been sourced. `watches` is true if it runs tests under a tool such as
   * valgrind.
   */
  ask('loaded', (next) =>
    Object.assign(shellState(next), {
      index: next.number(),
      hasTestDone: next.text() !== '',
      watches: next.text() !== '',
      tests: next.number(),
      directories: [next.path(), next.path(), next.path()].filter(Boolean),
    }),
  ),
  /**
   * The script is about to source a file, or is itself about to be loaded. The answer may name an instrumented copy.
   */
  ask('locate', (next) => ({ file: next.path(), cwd: next.path(), shell: next.text() })),
  /** A test is about to start. `lastJob` is `$!` if there is a time limit. */
  ask('test', (next) => ({
    expectation: next.text(),
    title: next.bytes(),
    body: next.bytes(),
    skipList: next.text(),
    chainLint: next.text(),
    lastJob: next.text(),
  })),
  /** A test function was given too few or too many arguments. */
  ask('misused', (next) => ({ name: next.text(), count: next.number(), first: next.text() })),
  /** The test lacks a prerequisite. */
  ask('lacking', (next) => ({ needed: next.text(), missing: next.text(), why: next.text() })),
  /**
   * The shell is ready for the next command of the job's hook. This is asked until the answer is to go on: before a test
   * runs, and after a test that has a kept checkpoint.
   */
  ask('ready', () => ({})),
  /** The shell that a kept checkpoint has forked is waiting for the next rerun. */
  tell('idle', () => ({})),
  /** In an experiment of the audit: a program under test has been called, or has been made to crash. */
  tell('called', (next) => ({ crashed: next.text() !== '', callPath: next.text(), words: next.bytes() })),
  /** In an experiment of the audit: `eval` is given this code, which was built at run time. */
  tell('evaluates', (next) => ({ code: next.bytes() })),
  /** In an experiment of the audit: a command's arguments at these indexes name a program under test. */
  tell('mentions', (next) => ({ key: next.bytes(), indexes: next.text(), words: next.bytes() })),
  /**
   * Under `--update`: a comparison helper has returned. `words` has the earlier `$?`, the helper and its arguments, and
   * `input` is a file with its standard input. The shell waits for a line on a FIFO of its own.
   */
  tell('compared', (next) => ({ status: next.number(), cwd: next.path(), input: next.path(), words: next.bytes() })),
  /** The test's body failed the exit-117 check. */
  ask('unsound', (next) => ({ swallowed: next.text() === 'swallowed', parses: next.text() })),
  /** A negated command in the test's body was not found. */
  tell('unfound', (next) => ({ number: next.number(), link: next.number(), name: next.text() })),
  /** The test's body is about to end with this status. The answer may give a probe for the command that failed. */
  ask('failing', (next) => ({ status: next.number() })),
  /** The test's body has run, and its clean-up is next. */
  ask('ran', (next) => ({ number: next.number(), status: next.number() })),
  ask('cleaned', (next) => ({ number: next.number(), status: next.number() })),
  /** The test passed. This replaces `ran` and `cleaned` when the runner has nothing to decide. */
  tell('passed', (next) => ({ number: next.number() })),
  /** A library's own code has reported the test's result, and may have written TAP to the file `printed`. */
  ask('verdict', (next) => ({
    verdict: next.text(),
    title: next.text(),
    details: next.text(),
    cleanup: next.number(),
  })),
  /** Under `--pause`: the shell wants a command. `exited` is true if the last one ended its subshell with `status`. */
  ask('prompt', (next) => ({ status: next.number(), exited: next.text() !== '' })),
  /** The pause is over. The runner now sends the answer that it had delayed by sending `pause`. */
  ask('resumed', () => ({})),
  ask('done', (next) => ({
    skipAll: next.text(),
    failures: next.number(),
    ownTap: next.number() > 0,
    chainLint: next.text(),
  })),
  /** The script's main shell is exiting without `test_done`. */
  tell('unfinished', () => ({})),
  /** `bug` and `bail` report a mistake in the script. After `bail` the script exits. */
  tell('bug', (next) => ({ text: next.text() })),
  tell('bail', (next) => ({ text: next.text() })),
  /** The value of a secret-looking variable, as `NAME=value`. */
  tell('secret', (next) => ({ assignment: next.text() })),
  tell('warning', (next) => ({ text: next.text() })),
  tell('signal', (next) => ({ name: next.text() })),
];

export type Message = ReturnType<(typeof MESSAGES)[number]['read']>;
export type Of<Kind extends Message['kind']> = Extract<Message, { kind: Kind }>;
export type LibraryMessage = Of<'source' | 'builtin' | 'loaded'>;
export type TestMessage = Exclude<
  Message,
  | LibraryMessage
  | Of<
      | 'secret'
      | 'locate'
      | 'failing'
      | 'prompt'
      | 'resumed'
      | 'ready'
      | 'idle'
      | 'called'
      | 'evaluates'
      | 'mentions'
      | 'compared'
    >
>;

/** The name of a harness function, and its arguments. */
export type Answer = readonly [name: string, ...args: Word[]];

/**
 * Pairs of a variable's name and value, then `--`, then a `NAME=VALUE` for each variable to export after the library
 * loads.
 */
type Variables = Word[];
type Counters = [number: number, passed: number, failed: number, fixed: number, broken: number];

function call<Args extends Word[]>(name: string): (...args: Args) => Answer {
  return (...args) => [name, ...args];
}

export const ANSWERS = {
  goOn: call<[]>('shtest_go_on'),
  useBuiltin: call<Variables>('shtest_use_builtin'),
  watch: call<[index: number, root: string, debug: string, nested: string]>('shtest_watch'),
  adopt: call<Variables>('shtest_adopt'),
  passThrough: call<[]>('shtest_pass_through'),
  quit: call<[]>('shtest_quit'),
  useCopy: call<[path: string]>('shtest_use_copy'),
  substituteCopy: call<[word: string, text: Word, leave: string]>('shtest_substitute_copy'),
  visitCopy: call<[directory: string]>('shtest_visit_copy'),
  open: call<[number: number, check: string, wait: string, verbose: string, marked: Word]>('shtest_open'),
  include: call<[file: string]>('shtest_include'),
  runFromCheckpoint: call<[directory: string, setUp: Word, body: Word]>('shtest_run_from_checkpoint'),
  keepCheckpoint: call<[directory: string, expectation: string]>('shtest_keep_checkpoint'),
  runNewExitHandlers: call<[]>('shtest_run_new_exit_handlers'),
  resumeAfterReruns: call<[]>('shtest_resume_after_reruns'),
  watchComparisons: call<Word[]>('shtest_watch_comparisons'),
  probeLate: call<[status: number, probe: Word]>('shtest_probe_late'),
  pause: call<[terminal: string]>('shtest_pause'),
  takeCommand: call<[command: string]>('shtest_take_command'),
  leavePrompt: call<[]>('shtest_leave_prompt'),
  skipCleanUp: call<[]>('shtest_skip_clean_up'),
  closed: call<Counters>('shtest_closed'),
  halt: call<[]>('shtest_halt'),
  end: call<[status: number, ...Counters]>('shtest_end'),
};
