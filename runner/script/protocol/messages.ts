/** All that the harness and the runner say to each other. See docs/internals/protocol.md. */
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
  /** The family of the shell, or nothing for a plain POSIX one. */
  readonly shell: string;
  readonly cwd: string;
  readonly outputDirectory: string;
  /** The library's variables for these options, which the environment or the script may have set. */
  readonly switches: Record<'verbose' | 'debug' | 'immediate' | 'trace', boolean>;
}

function shellState(next: Fields): ShellState {
  const on = (): boolean => next.text() === 't';
  const place = { shell: next.text(), cwd: next.path(), outputDirectory: next.path() };
  return { ...place, switches: { verbose: on(), debug: on(), immediate: on(), trace: on() } };
}

export const MESSAGES = [
  /** The script is about to source a file, and has no library yet. */
  ask('source', (next) => ({ ...shellState(next), file: next.path(), searchPath: next.path() })),
  /** It needs a library, and has sourced none. */
  ask('builtin', shellState),
  /** Its own library has loaded. `watches` says that this is set to run tests under a tool, such as valgrind. */
  ask('loaded', (next) => ({
    ...shellState(next),
    index: next.number(),
    hasTestDone: next.text() !== '',
    watches: next.text() !== '',
    tests: next.number(),
    directories: [next.path(), next.path(), next.path()].filter(Boolean),
  })),
  /** It is about to source a file that may hold helpers, or is itself about to be loaded from a copy. */
  ask('locate', (next) => ({ file: next.path(), cwd: next.path() })),
  /** A test is announced. `lastJob` is `$!`, under a time limit. */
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
  /** It can run, and the job has a before-test hook. This is asked until the answer is to go on. */
  ask('ready', () => ({})),
  /** In an experiment of the audit, a program under test has been called, or has `crashed`. It goes to a file. */
  tell('called', (next) => ({ crashed: next.text() !== '', route: next.text(), words: next.bytes() })),
  /** In an experiment too: `eval` is given this code, which no text of the script shows. */
  tell('evaluates', (next) => ({ code: next.bytes() })),
  /** Its body has failed the exit-117 check. */
  ask('unsound', (next) => ({ swallowed: next.text() === 'swallowed', parses: next.text() })),
  /** A link of its body has negated a command that the shell could not find. */
  tell('unfound', (next) => ({ number: next.number(), link: next.number(), name: next.text() })),
  /** Its body is about to end with this status, and the link that failed may want a probe. */
  ask('failing', (next) => ({ status: next.number() })),
  /** Its body has run, and its clean-up is next. */
  ask('ran', (next) => ({ number: next.number(), status: next.number() })),
  ask('cleaned', (next) => ({ number: next.number(), status: next.number() })),
  /** In place of those two: it has passed, and there was nothing to decide. */
  tell('passed', (next) => ({ number: next.number() })),
  /** A library's own code has judged it, and may have left TAP in the file `printed`. */
  ask('verdict', (next) => ({
    verdict: next.text(),
    title: next.text(),
    details: next.text(),
    cleanup: next.number(),
  })),
  ask('done', (next) => ({
    skipAll: next.text(),
    failures: next.number(),
    ownTap: next.number() > 0,
    chainLint: next.text(),
  })),
  /** The script's own shell is leaving without `test_done`. */
  tell('unfinished', () => ({})),
  /** A mistake in the script. After `bail` it gives up. */
  tell('bug', (next) => ({ text: next.text() })),
  tell('bail', (next) => ({ text: next.text() })),
  tell('warning', (next) => ({ text: next.text() })),
  tell('signal', (next) => ({ name: next.text() })),
];

export type Message = ReturnType<(typeof MESSAGES)[number]['read']>;
export type Of<Kind extends Message['kind']> = Extract<Message, { kind: Kind }>;
export type LibraryMessage = Of<'source' | 'builtin' | 'loaded'>;
export type TestMessage = Exclude<
  Message,
  LibraryMessage | Of<'locate' | 'failing' | 'ready' | 'called' | 'evaluates'>
>;

/** The name of a harness function, and its arguments. */
export type Answer = readonly [name: string, ...args: Word[]];

/** A name and a value for each to set; then `--`; then `NAME=VALUE` for each to export once the library is there. */
type Variables = Word[];
type Counters = [number: number, passed: number, failed: number, fixed: number, broken: number];

function call<Args extends Word[]>(name: string): (...args: Args) => Answer {
  return (...args) => [name, ...args];
}

export const ANSWERS = {
  goOn: call<[]>('shtest_go_on'),
  useBuiltin: call<Variables>('shtest_use_builtin'),
  watch: call<[index: number, root: string, debug: string]>('shtest_watch'),
  adopt: call<Variables>('shtest_adopt'),
  passThrough: call<[]>('shtest_pass_through'),
  quit: call<[]>('shtest_quit'),
  useCopy: call<[path: string]>('shtest_use_copy'),
  visitCopy: call<[directory: string]>('shtest_visit_copy'),
  open: call<[number: number, check: string, wait: string, verbose: string, marked: Word]>('shtest_open'),
  include: call<[file: string]>('shtest_include'),
  experiment: call<[directory: string, setUp: Word, body: Word]>('shtest_experiment'),
  probeLate: call<[status: number, probe: Word]>('shtest_probe_late'),
  skipCleanUp: call<[]>('shtest_skip_clean_up'),
  closed: call<Counters>('shtest_closed'),
  halt: call<[]>('shtest_halt'),
  end: call<[status: number, ...Counters]>('shtest_end'),
};
