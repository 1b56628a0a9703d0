/**
 * The table of commands: everything that shtest knows about a command from its name.
 * info.ts describes the fields, and docs/internals/commands.md explains how to add an entry.
 */
import type { CommandInfo, Options, ShellState } from './info.js';

const HELP = '--help --version';

const GREP: CommandInfo = {
  operands: 'search',
  defaultInput: 'stdin',
  readsAllInput: true,
  status: 'answer',
  noStatus: 1,
  longPrefixes: true,
  options: {
    pattern: '-e= --regexp=',
    patternFile: '-f= --file=',
    invert: '-v --invert-match',
    recursive: '-r -R -d= --recursive --dereference-recursive --directories=',
    selectsFiles: '-D= --devices= --include= --exclude= --exclude-dir= --exclude-from=',
    ignoresMissing: '-s --no-messages',
    stopsEarly: '-q -l -L -m= --quiet --silent --files-with-matches --files-without-match --max-count=',
    informs: `-V ${HELP}`,
    other: `-A= -B= -C= --after-context= --before-context= --context= --binary-files= --label= --group-separator=
      --color[=] --colour[=] -a -b -c -h -i -n -o -w -x -y -z -E -F -G -H -I -P -T -U -Z --basic-regexp
      --extended-regexp --fixed-strings --perl-regexp --word-regexp --line-regexp --ignore-case --no-ignore-case --text
      --binary --null --null-data --count --only-matching --line-number --byte-offset --with-filename --no-filename
      --no-group-separator --line-buffered --initial-tab`,
  },
};

const DIFF_OPTIONS: Options = {
  recursive: '-r --recursive',
  selectsFiles: '-x= -X= -S= --exclude= --exclude-from= --starting-file= --from-file= --to-file=',
  ignoresMissing: '-N --new-file --unidirectional-new-file',
  informs: `-v ${HELP}`,
  other: `-C= -U= -I= -F= -L= -W= --context[=] --unified[=] --color[=] --label= --ignore-matching-lines= --width=
        -a -b -c -i -p -q -s -u -w -y -B -Z --brief --text --ignore-case --ignore-all-space --ignore-space-change
        --ignore-blank-lines --strip-trailing-cr --report-identical-files`,
};

const JQ: CommandInfo = {
  operands: 'program',
  queriesInput: true,
  defaultInput: 'stdin',
  readsAllInput: true,
  options: {
    exitStatus: '-e --exit-status',
    patternFile: '-f= --from-file=',
    informs: `-h -V ${HELP}`,
    other: '-L= --library-path= --indent= --arg== --argjson== --argfile== --slurpfile== --rawfile==',
  },
};

/** Reads files or standard input to the end, and prints a result. */
const FILTER: CommandInfo = { operands: 'read', defaultInput: 'stdin', readsAllInput: true };
const ANSWER: CommandInfo = { status: 'answer', noStatus: 1 };
const CONDITION: CommandInfo = { status: 'condition', noStatus: 1 };
const BUILTIN: CommandInfo = { origin: 'shell', operands: 'text', optionsFirst: true };
const DECLARATION: CommandInfo = { ...BUILTIN, status: 'bookkeeping', changes: ['variables'], declares: true };
const HELPER: CommandInfo = { origin: 'library', operands: 'text', optionsFirst: true };
const HELPER_WRAPPER: CommandInfo = { origin: 'library', optionsFirst: true };
const ASSERTION: CommandInfo = { ...HELPER, status: 'assertion' };
const WRAPPER: CommandInfo = { runs: { kind: 'command', status: 'same' }, optionsFirst: true, longPrefixes: true };
const INTERPRETER: CommandInfo = { runs: { kind: 'script', language: 'other' }, optionsFirst: true };
const EVERYTHING: readonly ShellState[] = ['directory', 'variables', 'parameters', 'settings', 'traps', 'descriptors'];

/** A key lists, separated by spaces, the names that share an entry. */
const COMMANDS: Readonly<Record<string, CommandInfo>> = {
  // Programs that search files
  grep: { ...GREP, helper: 'test_grep', assumedPresent: true },
  'egrep fgrep zgrep': GREP,
  rg: {
    ...ANSWER,
    operands: 'search',
    defaultInput: 'directory',
    readsAllInput: true,
    options: {
      pattern: '-e= --regexp=',
      patternFile: '-f= --file=',
      invert: '-v --invert-match',
      ignoresMissing: '--no-messages',
      stopsEarly: '-q -l -m= --quiet --files-with-matches --files-without-match --max-count=',
      informs: `-h -V --type-list --pcre2-version ${HELP}`,
      other: `-A= -B= -C= -E= -M= -T= -g= -j= -r= -t= --after-context= --before-context= --context= --color= --colors=
        --context-separator= --dfa-size-limit= --encoding= --engine= --field-context-separator= --field-match-separator=
        --glob= --iglob= --ignore-file= --max-columns= --max-depth= --max-filesize= --path-separator= --pre= --pre-glob=
        --regex-size-limit= --replace= --sort= --sortr= --threads= --type= --type-add= --type-clear= --type-not=
        -a -b -c -i -n -o -p -s -u -w -x -z -F -H -I -L -N -P -S -U --case-sensitive --count --fixed-strings --hidden
        --ignore-case --line-number --line-regexp --multiline --no-config --no-filename --no-heading --no-ignore
        --no-line-number --only-matching --pcre2 --smart-case --text --with-filename --word-regexp`,
    },
  },

  // Programs that compare files
  cmp: {
    ...ANSWER,
    operands: 'compare',
    longPrefixes: true,
    options: {
      selectsFiles: '-i= -n= --ignore-initial= --bytes=',
      informs: `-v ${HELP}`,
      other: '-b -c -l -s --print-bytes --verbose --quiet --silent',
    },
  },
  diff: {
    ...ANSWER,
    operands: 'compare',
    readsAllInput: true,
    printsLines: true,
    longPrefixes: true,
    options: DIFF_OPTIONS,
  },

  // Programs that read files and print a result
  cat: { ...FILTER, printsLines: true },
  sort: {
    ...FILTER,
    printsLines: true,
    longPrefixes: true,
    options: { output: '-o= --output=', other: '-k= -t= -S= -T= --key= --field-separator=' },
  },
  head: { ...FILTER, readsAllInput: false, options: { other: '-n= -c= --lines= --bytes=' } },
  tail: { ...FILTER, options: { other: '-n= -c= --lines= --bytes=' } },
  cut: { ...FILTER, options: { other: '-b= -c= -d= -f= --bytes= --characters= --delimiter= --fields=' } },
  'wc tac rev nl fold paste comm column expand base64 cksum': FILTER,
  'md5sum shasum sha1sum sha224sum sha256sum sha384sum sha512sum': FILTER,
  uniq: { ...FILTER, operands: 'copy', options: { other: '-f= -s= -w=' } },
  iconv: { ...FILTER, options: { output: '-o= --output=', other: '-f= -t= --from-code= --to-code=' } },
  tr: { ...FILTER, operands: 'text' },
  seq: { operands: 'text', printsLines: true },
  'jq gojq jaq': JQ,
  sed: {
    operands: 'program',
    defaultInput: 'stdin',
    longPrefixes: true,
    options: { pattern: '-e= --expression=', patternFile: '-f= --file=', inPlace: '-i[=] --in-place[=]' },
  },
  'awk gawk mawk nawk': {
    operands: 'program',
    defaultInput: 'stdin',
    optionsFirst: true,
    options: { patternFile: '-f= --file=', other: '-F= -v=' },
  },

  // Programs that create, copy and remove files
  tee: { ...FILTER, operands: 'write' },
  touch: { operands: 'write', quick: true, options: { other: '-d= -r= -t= --date= --reference=' } },
  mkdir: { operands: 'write', quick: true, options: { other: '-m= --mode=' } },
  mkfifo: { operands: 'link', quick: true },
  ln: { operands: 'link' },
  cp: {
    operands: 'copy',
    quick: true,
    longPrefixes: true,
    options: { recursive: '-r -R -a --recursive --archive', output: '-t= --target-directory=' },
  },
  mv: { operands: 'copy', longPrefixes: true, options: { output: '-t= --target-directory=' } },
  rm: { operands: 'remove', quick: true },
  rmdir: { operands: 'remove', listsDirectory: true },
  'gzip gunzip bzip2 bunzip2 xz unxz zstd unzstd': {
    ...FILTER,
    operands: 'convert',
    options: { recursive: '-r --recursive' },
  },
  'tar cpio pax rsync': { otherFiles: 'unpacks', listsDirectory: true },
  unzip: { otherFiles: 'unpacks' },
  'make gmake ninja': { otherFiles: 'builds' },
  'zip du': { listsDirectory: true },
  ls: { operands: 'inspect', listsDirectory: true, printsLines: true },

  // Other programs
  'expr pgrep': { ...ANSWER, operands: 'text' },
  which: { ...CONDITION, operands: 'text', describes: 'commands' },
  sleep: { operands: 'text', status: 'bookkeeping', controlsJobs: true },

  // Programs that run another command
  env: {
    ...WRAPPER,
    runs: { kind: 'command', assignments: true, status: 'same' },
    options: {
      code: '-S= --split-string=',
      informs: HELP,
      other: `- -u= -C= -a= -P= --unset= --chdir= --argv0= --block-signal[=] --default-signal[=] --ignore-signal[=]
        --ignore-environment --null --debug --list-signal-handling`,
    },
  },
  timeout: {
    ...WRAPPER,
    runs: { kind: 'command', skip: 1, status: 'same' },
    status: 'answer',
    noStatus: 124,
    options: { informs: HELP, other: '-k= -s= --kill-after= --signal= --foreground --preserve-status --verbose' },
  },
  xargs: {
    ...WRAPPER,
    runs: { kind: 'command', status: 'combined' },
    defaultInput: 'stdin',
    options: {
      informs: HELP,
      other: `-a= -d= -E= -I= -J= -L= -n= -P= -R= -s= -S= -e[=] -i[=] -l[=] --arg-file= --delimiter= --max-args=
        --max-procs= --max-chars= --process-slot-var= --eof[=] --replace[=] --max-lines[=] --null --no-run-if-empty
        --open-tty --interactive --verbose --exit --show-limits`,
    },
  },
  nice: { ...WRAPPER, options: { informs: HELP, other: '-n= --adjustment=' } },
  'nohup setsid': { ...WRAPPER, options: { informs: HELP } },
  stdbuf: { ...WRAPPER, options: { informs: HELP, other: '-i= -o= -e= --input= --output= --error=' } },
  time: {
    ...WRAPPER,
    assumedPresent: true,
    options: { output: '-o= --output=', informs: HELP, other: '-f= --format=' },
  },
  find: {
    runs: { kind: 'clauses', markers: ['-exec', '-execdir', '-ok', '-okdir'] },
    listsDirectory: true,
    printsLines: true,
  },
  'sh ash bash dash ksh mksh yash zsh': {
    ...INTERPRETER,
    runs: { kind: 'script', language: 'shell' },
    options: { code: '-c -s', informs: `-n ${HELP}`, other: '-o= +o= -O= +O= --rcfile= --init-file=' },
  },
  python: { ...INTERPRETER, options: { code: '-c= -m=', informs: `-h -V ${HELP}`, other: '-W= -X=' } },
  perl: {
    ...INTERPRETER,
    options: { code: '-e= -E=', informs: `-c -v ${HELP}`, other: '-I= -M[=] -m[=] -i[=] -F[=] -C[=] -d[=] -x[=]' },
  },
  ruby: { ...INTERPRETER, options: { code: '-e=', informs: `-c ${HELP}`, other: '-I= -r= -C= -E= -W[=] -i[=]' } },
  node: {
    ...INTERPRETER,
    options: {
      code: '-e= -p= --eval= --print=',
      informs: `-c -h -v --check ${HELP}`,
      other: '-r= -C= --require= --import= --loader= --conditions= --env-file=',
    },
  },

  // The shell's own commands
  ': true': { ...BUILTIN, status: 'success', quick: true },
  'echo printf': { ...BUILTIN, status: 'success', quick: true, printsArguments: true },
  false: { ...BUILTIN, status: 'failure', quick: true },
  'test [': { ...BUILTIN, ...CONDITION, operands: 'inspect', quick: true },
  hash: { ...BUILTIN, ...CONDITION },
  'type whence functions': { ...BUILTIN, ...CONDITION, describes: 'commands' },
  compgen: { ...BUILTIN, describes: 'variables' },
  continue: { ...BUILTIN, leaves: 'iteration' },
  break: { ...BUILTIN, leaves: 'loop' },
  return: { ...BUILTIN, leaves: 'function' },
  exit: { ...BUILTIN, leaves: 'shell' },
  cd: { ...BUILTIN, changes: ['directory'], quick: true },
  'pushd popd': { ...BUILTIN, changes: ['directory'] },
  'local export': DECLARATION,
  'declare typeset': { ...DECLARATION, describes: 'variables' },
  readonly: { ...BUILTIN, changes: ['variables'], declares: true },
  unset: { ...BUILTIN, status: 'bookkeeping', changes: ['variables'] },
  'let getopts': { ...BUILTIN, ...ANSWER, changes: ['variables'] },
  read: {
    ...BUILTIN,
    ...ANSWER,
    defaultInput: 'stdin',
    changes: ['variables'],
    quick: true,
    options: { stopsEarly: '-d= -n= -N= -t=', other: '-a= -i= -p= -u= -e -r -s' },
  },
  set: {
    ...BUILTIN,
    status: 'bookkeeping',
    changes: ['settings', 'parameters'],
    describes: 'variables',
    options: { other: '-o= +o=' },
  },
  shift: { ...BUILTIN, status: 'bookkeeping', changes: ['parameters'] },
  'unalias umask ulimit shopt setopt': { ...BUILTIN, changes: ['settings'] },
  alias: { origin: 'shell', changes: ['settings'] },
  trap: { origin: 'shell', status: 'bookkeeping', changes: ['traps'], runs: { kind: 'code', when: 'later' } },
  'kill wait': { ...BUILTIN, controlsJobs: true },
  eval: { origin: 'shell', changes: EVERYTHING, runs: { kind: 'code', when: 'now' } },
  '. source': { origin: 'shell', optionsFirst: true, changes: EVERYTHING, runs: { kind: 'source' } },
  command: { ...WRAPPER, origin: 'shell', options: { informs: '-v -V', other: '-p' } },
  builtin: { ...WRAPPER, origin: 'shell' },
  exec: { ...WRAPPER, origin: 'shell', changes: ['descriptors'], options: { other: '-a= -c -l' } },
  // These are built into some shells, but a suite may also have a function or a program of the same name.
  'bg bind caller compgen complete compopt dirs disown enable fc fg help history jobs': { assumedPresent: true },
  'mapfile print pwd readarray setopt times whence': { assumedPresent: true },

  // The test library's helpers
  'test_grep test_i18ngrep': { ...GREP, ...ASSERTION, operands: 'search', optionsFirst: false, takesNegation: true },
  test_cmp: { ...ASSERTION, operands: 'compare', options: DIFF_OPTIONS, optionsFirst: false, readsAllInput: true },
  'test_cmp_bin test_cmp_sorted test_i18ncmp': { ...ASSERTION, operands: 'compare' },
  'test_must_be_empty test_file_not_empty test_line_count': { ...ASSERTION, operands: 'read' },
  'test_path_exists test_path_is_missing test_path_is_file test_path_is_dir': { ...ASSERTION, operands: 'inspect' },
  'test_path_is_file_not_symlink test_path_is_dir_not_symlink': { ...ASSERTION, operands: 'inspect' },
  'test_path_is_symlink test_path_is_executable': { ...ASSERTION, operands: 'inspect' },
  test_dir_is_empty: { ...ASSERTION, operands: 'inspect', listsDirectory: true },
  test_must_fail: {
    ...HELPER_WRAPPER,
    status: 'assertion',
    runs: { kind: 'command', assignments: true, status: 'inverted' },
  },
  test_might_fail: { ...HELPER_WRAPPER, runs: { kind: 'command', assignments: true, status: 'ignored' } },
  test_expect_code: { ...HELPER_WRAPPER, status: 'assertion', runs: { kind: 'command', skip: 1, status: 'expected' } },
  test_env: { ...HELPER_WRAPPER, runs: { kind: 'command', assignments: true, status: 'same' } },
  test_terminal: { ...HELPER_WRAPPER, options: { other: '--stdin' }, runs: { kind: 'command', status: 'same' } },
  'test_when_finished test_atexit': { origin: 'library', changes: ['traps'], runs: { kind: 'code', when: 'later' } },
  'test_have_prereq test_bool_env': { ...HELPER, ...CONDITION },
  test_set_prereq: { ...HELPER, status: 'success', changes: ['variables'] },
  sane_unset: { ...HELPER, status: 'bookkeeping', changes: ['variables'] },
  test_tick: { ...HELPER, changes: ['variables'] },
  test_config: { origin: 'library', changes: ['traps'] },
  'say say_color': { ...HELPER, status: 'success', printsArguments: true },
  'test_seq test_write_lines': HELPER,
  test_decode_color: { ...HELPER, defaultInput: 'stdin', readsAllInput: true },
  write_script: { ...HELPER, operands: 'write' },
  'error die BUG BAIL_OUT': { ...HELPER, leaves: 'script' },
  test_done: { ...HELPER, status: 'success', leaves: 'script' },
};

const BY_NAME = new Map<string, CommandInfo>();
for (const [names, info] of Object.entries(COMMANDS)) for (const name of names.split(' ')) BY_NAME.set(name, info);

/** Returns the entry for exactly this name, or undefined if the table has none. */
export function commandInfo(name: string): CommandInfo | undefined {
  return BY_NAME.get(name);
}

/** Returns the name that the table uses for a program: `grep` for `/usr/bin/grep`, `python` for `python3.12`. */
export function programName(path: string): string {
  const name = path.slice(path.lastIndexOf('/') + 1);
  if (BY_NAME.has(name)) return name;
  const unversioned = name.replace(/[\d.]+$/, '');
  return BY_NAME.get(unversioned)?.runs?.kind === 'script' ? unversioned : name;
}

/** Returns the names of the commands whose entries pass a test. */
export function commandsWhere(test: (info: CommandInfo) => boolean | undefined): string[] {
  const names: string[] = [];
  BY_NAME.forEach((info, name) => test(info) && names.push(name));
  return names;
}
