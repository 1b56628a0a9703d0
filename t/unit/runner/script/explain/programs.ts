/** Seeded helpers and bodies. Each command has a number, and fails if that is `$failing`. */
import fc from 'fast-check';
import { listsNesting } from '../../../command-lists.js';

const SOUND = [
  ...['call', 'call', 'helper', 'helper', 'helper', 'test', 'bracket', 'substituted', 'counted', 'status'],
  ...['literal', 'assigns', 'echoes', 'reads'],
  ...[
    'redirected',
    'heredoc',
    'assigned',
    'guarded',
    'explained',
    'exits',
    'spliced',
    'passed on',
    'expected',
    'piped',
  ],
];
const TANGLED = ['negated', 'negated test', 'returns', 'shifts', 'local', 'cd', 'evaluates', 'job', 'killed', 'all'];
/** Code whose result depends on what else runs in the same subshell, or on which shell runs a function. */
const SENSITIVE = ['trap', 'trap last', 'trap errexit', 'fatal', 'exported'];
const NESTS = ['subshell', 'group', 'into file', 'if', 'case', 'for', 'for into file', 'while', 'pipe'];

const listOf = listsNesting(NESTS, 2);

/** `c` logs what it was given, and then changes the variable that it was given. */
export const LIBRARY = `
c () { echo "c $*" >&3; echo "out $1"; v=$v.; test "$1" != "$failing" || return 7; }
run () { "$@"; }
trapping () { own name=$1 && trap 'echo "trap \${name-}" >&3' EXIT && test "$1" != "$failing"; }
fatal () { test "$1" != "$failing" || : "\${nothing:?}"; }
portable () { test "$(echo "$1")" != "$2" && sh -c : "$1" || return 5; test $? = 0; }
exported () {
	test -n "\${BASH_VERSION-}" || { portable "$1" "$failing"; return; }
	(export -f portable && bash -c "portable $1 $failing")
}
`;

/** The first list is the body. Each calls the helper made of the next. */
function render(lists, name) {
  let count = 1;
  const renderList = (list, level) =>
    list
      .map(([command, after], index) => renderCommand(command, level) + (index < list.length - 1 ? after : ''))
      .join('');
  const renderCommand = ({ kind, list }, level) => {
    const call = () => `c ${count++} "$v" $? $LINENO "\${1-}" $#`;
    const helper = () => (level + 1 < lists.length ? `${name}_${level + 1} "$v" 'a b'` : call());
    const inner = () => renderList(list, level);
    const counter = `w${count}_${level}_${JSON.stringify(list ?? '').length}`;
    return {
      call,
      helper,
      test: () => `test ${count++} != "$failing"`,
      bracket: () => `[ ${count++} != $failing ]`,
      substituted: () => `test ${count++} != "$(echo once >&3; echo $failing)"`,
      counted: () => `[ ${count++} != $((failing + 0 * (n += 1))) ]`,
      status: () => `test ${count++} != "$failing" -a $? -lt 999`,
      literal: () => `c ${count++} >said`,
      assigns: () => `v=$v- n=$((n + 1)) token=$?`,
      echoes: () => `echo "$v" >>group`,
      reads: () => `echo "$n" >loop && read -r x token <loop`,
      redirected: () => `${call()} >"out $failing" 2>>err`,
      heredoc: () => `{ ${call()} <<-EOF &&\n\t$v && y\n\tEOF\n${call()}; }`,
      assigned: () => `token= x=$(${helper()})`,
      guarded: () => `{ ${helper()} || return 1; }`,
      explained: () => `{ ${call()} || { echo why; false; }; }`,
      exits: () => `( ${helper()} || exit 3 )`,
      spliced: () => `test ${count++} \\\n!= "$failing"`,
      'passed on': () => `run ${helper()}`,
      expected: () => `if (failing=${count}; ${helper()}); then :; fi`,
      piped: () => `: | ${helper()}`,
      negated: () => `! ${helper()}`,
      'negated test': () => `! test ${count++} != "$failing"`,
      returns: () => `{ s=$?; test ${count++} != "$failing" || echo no; return $s; }`,
      shifts: () => `set -- "$@" x`,
      local: () => `own v=local token=local`,
      cd: () => `cd . >>err`,
      evaluates: () => `eval "test ${count++} != $failing || return 4"`,
      job: () => '{ : & } && job=$! && test $job = $! && wait',
      killed: () => `sh -c 'kill -PIPE $$' "$v"`,
      all: () => `c ${count++} "$v" "$@"`,
      trap: () => `(trapping ${count++})`,
      'trap last': () => `(cd . && trapping ${count++})`,
      'trap errexit': () => `(set -e; trapping ${count++})`,
      fatal: () => `(fatal ${count++}) 2>/dev/null`,
      exported: () => `exported ${count++}`,
      subshell: () => `( ${inner()} )`,
      group: () => `{\n${inner()}\n}`,
      'into file': () => `{ ${inner()}; } >>group`,
      if: () => `if false; then :; else ${inner()}; fi`,
      case: () => `case x in y) ;; x) ${inner()} ;; esac`,
      for: () => `for i in 1 2; do ${inner()} || return 1; done`,
      'for into file': () => `for i in 1 2; do ${inner()} || return 1; done >>loop`,
      while: () =>
        `${counter}= && while ${counter}=x$${counter} && test $${counter} != xxx; do ${inner()} || return 2; done`,
      pipe: () => `: | { ${inner()}; }`,
    }[kind]();
  };
  const [body, ...helpers] = lists.map(renderList);
  return { body, count, helpers: helpers.map((text, index) => `${name}_${index + 1} () {\n${text}\n}\n`).join('') };
}

/** In a sound program, a command's failure is that of the body. */
export function programs(numRuns) {
  const sample = (separators, leaves, seed, name) =>
    fc
      .sample(fc.array(listOf(separators, leaves), { minLength: 2, maxLength: 3 }), { seed, numRuns })
      .map((lists, index) => ({ ...render(lists, `${name}${index}`), isSound: name === 'sound' }));
  return [
    ...sample([' && ', ' &&\n', ' && # why\n'], SOUND, 7, 'sound'),
    ...sample([' && ', ' || ', '; ', '\n'], [...SOUND, ...TANGLED], 11, 'tangled'),
    ...sample([' && ', '; '], ['helper', ...SENSITIVE], 13, 'sensitive').slice(0, numRuns / 2),
  ];
}
