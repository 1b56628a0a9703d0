/** Runs generated bodies in real shells, before and after a fix, in each kind of quoting. */
import { execa } from 'execa';
import fc from 'fast-check';
import t from 'tap';
import { inspect } from '../../cases.js';
import { quoted, SHELLS } from '../../shells.js';
import { afterFix } from './fixed.js';

const separator = fc.constantFrom(' && ', ' &&\n', '; ', ';\n', '\n', ' # why\n', ' \\\n\n');
const { list } = fc.letrec((tie) => ({
  list: fc.array(fc.tuple(tie('command'), separator), { minLength: 1, maxLength: 3 }),
  command: fc.oneof(
    { maxDepth: 3, depthSize: 'small' },
    fc.record({
      kind: fc.constantFrom('call', 'call', 'quotes', 'heredoc', 'or', 'argument', 'empty', 'export', 'pipe'),
    }),
    fc.record({
      kind: fc.constantFrom('subshell', 'group', 'if', 'case', 'for', 'while', 'substitution'),
      list: tie('list'),
    }),
  ),
}));

/** The text of a body, and the commands whose failure must fail it. `c` is the program under test. */
function render(root) {
  const checked = [];
  let count = 0;
  const call = () => `c ${checked[checked.push(count++) - 1]}`;
  const renderList = (list, outermost) => {
    let chained = false;
    return list
      .map(([command, after], index) => {
        // Nested and after a written &&, an || forgives on purpose.
        const text = renderCommand(command.kind === 'or' && chained && !outermost ? { kind: 'call' } : command);
        const isLast = index === list.length - 1;
        chained = after.includes('&&');
        if (command.kind === 'heredoc') return `${text}${chained && !isLast ? ' &&' : ''}\nx; y\nEOF\n`;
        return text + (isLast ? '\n' : after);
      })
      .join('');
  };
  const renderCommand = ({ kind, list }) => {
    const name = `v${count}_${JSON.stringify(list ?? '').length}`;
    switch (kind) {
      case 'call':
        return call();
      case 'quotes':
        return `${call()} 'a; b' "\\$c"`;
      case 'heredoc':
        return `${call()} <<EOF`;
      case 'or':
        return `c ${count++} || c ${count++}`;
      case 'argument':
        return `say "$(${call()} 'x  y')" $(${call()} 'x  y')`;
      case 'empty':
        return `{ test "$(${call()})" = ""; }`;
      case 'export':
        return `export e="$(${call()} x)" && say "$e"`;
      case 'pipe':
        return `${call()} x | cat >&3`;
      case 'subshell':
        return `( ${renderList(list)})`;
      case 'group':
        return `{ ${renderList(list)}}`;
      case 'if':
        return `if :; then ${renderList(list)}fi`;
      case 'case':
        return `case x in (x) ${renderList(list)};; esac`;
      case 'for':
        return `for i in 1 2; do ${renderList(list)}done`;
      case 'while':
        return `${name}= && while ${name}=x$${name} && test $${name} != xxx\ndo\n${renderList(list)}done`;
      default:
        return `s=$( ${renderList(list)})`;
    }
  };
  return { text: renderList(root, true), checked };
}

const QUOTINGS = [
  quoted,
  (text) => `"${text.replace(/[\\"$`]/g, '\\$&')}"`,
  (text) => `- <<\\END\n${text}END`,
  (text) => `- <<END\n${text.replace(/[\\$`]/g, '\\$&')}END`,
];
const settings = { strict: true, programs: ['c'] };
const cases = fc
  .sample(list, { seed: 7, numRuns: Number(process.env.RUNS ?? 24) })
  .map(render)
  .map(({ text, checked }, index) => {
    const before = `test_expect_success '${checked.join(' ')}' ${QUOTINGS[index % QUOTINGS.length](text)}\n`;
    return { before, after: afterFix(`${before}test_done\n`, settings) };
  });

const LIBRARY = `
c () {
	echo "c $*" >&3
	test -z "$2" || echo "$2"
	if test $1 = "$failing" && ! test -s failed; then echo >failed; return 1; fi
}
say () { for word; do echo "say $word" >&3; done; }
test_must_be_empty () { ! test -s "$1"; }
test_done () { :; }
evaluate () { eval "$body"; }
test_expect_success () {
	case $2 in -) body=$(cat) ;; *) body=$2 ;; esac
	failing=
	(evaluate) 3>&1 >/dev/null </dev/null
	echo "status $?"
	for failing in $1; do : >failed; if (evaluate) 3>/dev/null >&3 </dev/null; then echo "lost $failing"; fi; done
	echo ====
}
`;

t.ok(
  cases.filter(({ before, after }) => !after.startsWith(before)).length > cases.length / 2,
  'most bodies are changed',
);
t.same(
  cases.filter(({ after }) => inspect(after, settings).findings.length > 0),
  [],
  'and none has a finding left',
);

for (const [program, ...args] of SHELLS.slice(0, Number(process.env.SHELLS ?? 2))) {
  await t.test(program, async (t) => {
    const cwd = t.testdir(
      Object.fromEntries(['before', 'after'].map((side) => [side, LIBRARY + cases.map((each) => each[side]).join('')])),
    );
    const run = async (side) =>
      (await execa(program, [...args, `./${side}`], { cwd })).stdout.split('====').slice(0, -1);
    const [before, after] = [await run('before'), await run('after')];
    t.equal(after.length, cases.length, 'every body runs');
    t.ok(
      before.filter((output) => output.includes('lost')).length > cases.length / 2,
      'most bodies lose a failure before the fix',
    );
    const wrong = cases
      .map((each, index) => ({ ...each, wanted: before[index].replace(/^lost .*\n/gm, ''), found: after[index] }))
      .filter(({ wanted, found }) => wanted !== found);
    t.same(wrong.slice(0, 2), [], 'after it each does the same when all succeeds, and loses no failure');
  });
}
