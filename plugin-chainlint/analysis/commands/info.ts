/** What an entry in the table of commands can say. docs/internals/commands.md explains how to add one. */

/** Every field is optional. A missing field means "no" or "not known". */
export interface CommandInfo {
  /** Who provides the command, if it is not a separate program: the shell, or the test library. */
  readonly origin?: 'shell' | 'library';
  /** Whether it is taken to exist even if it is not on the PATH of the machine that runs lint. */
  readonly assumedPresent?: boolean;

  /** Its options, grouped by what they mean. */
  readonly options?: Options;
  /** Whether options end at the first operand. Otherwise they may stand anywhere, as GNU programs allow. */
  readonly optionsFirst?: boolean;
  /** Whether it accepts a unique prefix of a long option, such as `--recur` for `--recursive`. */
  readonly longPrefixes?: boolean;
  /** Whether a `!` as its first argument inverts its result, as in `test_grep ! PATTERN FILE`. */
  readonly takesNegation?: boolean;

  /** What its operands (the arguments that are not options) are. If missing, it may read or write any file. */
  readonly operands?: Operands;
  /** What it reads when no operand names a file. */
  readonly defaultInput?: 'stdin' | 'directory';
  /** Whether its program is a query, so that its input explains a failure, as a search's does. */
  readonly queriesInput?: boolean;
  /** Whether it reads its input to the end, unless it is given a `stopsEarly` option. */
  readonly readsAllInput?: boolean;
  /** Whether it may create or read files that its arguments do not name, as `tar` and `make` do. */
  readonly otherFiles?: 'unpacks' | 'builds';
  /** Whether it looks at which files a directory contains. */
  readonly listsDirectory?: boolean;
  /** Whether it normally prints several lines. */
  readonly printsLines?: boolean;
  /** Whether all it does is print its arguments. */
  readonly printsArguments?: boolean;

  /** What its exit status means. If missing, any status but 0 is an error. */
  readonly status?: StatusMeaning;
  /** For a `condition` or an `answer`: the exit status that means "no". Any other but 0 is an error. */
  readonly noStatus?: number;
  /** What it leaves or ends, so that the next command does not run. */
  readonly leaves?: 'iteration' | 'loop' | 'function' | 'shell' | 'script';
  /** What it changes in the shell that runs it. */
  readonly changes?: readonly ShellState[];
  /** Whether its arguments are assignments, as those of `local` and `export` are. */
  readonly declares?: boolean;
  /** What it can print about the shell: its variables, or what a command's name stands for. */
  readonly describes?: 'variables' | 'commands';
  /** Whether it waits for time to pass or acts on another process. */
  readonly controlsJobs?: boolean;
  /** Whether it always ends at once, unless it is given a FIFO. */
  readonly quick?: boolean;

  /** How it runs another command, if it does. */
  readonly runs?: Runs;
  /** The test library's helper that takes the same arguments and explains a failure. `--fix` may call it instead. */
  readonly helper?: string;
}

/**
 * Each value lists option names, separated by spaces. A suffix says what follows the name: `-e=` takes a value,
 * `--arg==` takes two, `--color[=]` takes one only if it is attached, and a bare `-v` takes none.
 */
export type Options = Readonly<Partial<Record<OptionRole, string>>>;

export type OptionRole =
  /** Its value is the pattern or the program, so the first operand is a file. */
  | 'pattern'
  /** The same, but its value names a file that contains the pattern or the program. */
  | 'patternFile'
  /** Selects the lines that do not match. */
  | 'invert'
  /** Reads directories, and the current one if no operand is given. */
  | 'recursive'
  /** Chooses among the files, so that a file which is named may not be read. */
  | 'selectsFiles'
  /** Accepts a missing file, or prints no message about it. */
  | 'ignoresMissing'
  /** May stop before the end of the input. */
  | 'stopsEarly'
  /** Makes the exit status depend on the result, as `jq -e` does. */
  | 'exitStatus'
  /** Its value names a file that the command writes. */
  | 'output'
  /** Changes the files that it would otherwise only read. */
  | 'inPlace'
  /** Only prints information, as `--help` does: it reads no input and runs no command. */
  | 'informs'
  /** Gives code as text, as `sh -c` does, so that no operand is a command or a script. */
  | 'code'
  /** Any option that none of the above describes. */
  | 'other';

export type Operands =
  /** Not files. */
  | 'text'
  /** A pattern, then the files to search for it. */
  | 'search'
  /** A program in the command's own language, then the files to run it on. */
  | 'program'
  /** Two files to compare. */
  | 'compare'
  /** Files to read. */
  | 'read'
  /** Paths of which it checks only the existence or the type. */
  | 'inspect'
  /** Files or directories to create or write. */
  | 'write'
  /** Files to read, then where to write them. */
  | 'copy'
  /** Names through which data goes somewhere else: links and FIFOs. */
  | 'link'
  /** Files to remove. */
  | 'remove'
  /** Files to replace with others, whose names have one suffix more or less. */
  | 'convert';

export type StatusMeaning =
  /** It does not fail. */
  | 'success'
  /** It always fails. */
  | 'failure'
  /** It can fail, but no test relies on that. */
  | 'bookkeeping'
  /** Its only purpose is to say "yes" or "no" with its status. */
  | 'condition'
  /** It does some work, and its status also says "yes" or "no": found, equal, more input. */
  | 'answer'
  /** It checks something, and explains a failure. */
  | 'assertion';

export type ShellState = 'directory' | 'variables' | 'parameters' | 'settings' | 'traps' | 'descriptors';

/** `expected` means that it compares the status with a given one; `combined`, that it runs the command many times. */
export type WrapperStatus = 'same' | 'inverted' | 'expected' | 'ignored' | 'combined';

export type Runs =
  | {
      /** Its operands are a command and that command's arguments. */
      readonly kind: 'command';
      /** How many operands come before the command, such as the duration of `timeout`. */
      readonly skip?: number;
      /** Whether `NAME=VALUE` operands may come before the command. */
      readonly assignments?: boolean;
      /** How its own status follows from the command's. */
      readonly status: WrapperStatus;
    }
  /** Each of `markers` starts a command, which ends at `;` or at `{} +`. */
  | { readonly kind: 'clauses'; readonly markers: readonly string[] }
  /** Its first operand is a script, which it runs in a new process. */
  | { readonly kind: 'script'; readonly language: 'shell' | 'other' }
  /** Its first operand is a file of shell code, which runs in the current shell. */
  | { readonly kind: 'source' }
  /** Its operands are shell code, which runs in the current shell. */
  | { readonly kind: 'code'; readonly when: 'now' | 'later' };
