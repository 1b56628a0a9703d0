/** Runs generated bodies in a real shell, with each command failing in turn. */
import { execa } from 'execa';
import fc from 'fast-check';
import t from 'tap';
import { inspect, scriptOf } from './cases.js';

const separator = fc.oneof(
  { arbitrary: fc.constantFrom(' && ', ' &&\n', ' && # why\n'), weight: 12 },
  fc.constantFrom('; ', '\n', ' || '),
);
const guard = fc.constantFrom(' || return 1', ' || exit 1', ' || return 1', '');
const { list } = fc.letrec((tie) => ({
  list: fc.array(fc.tuple(tie('command'), separator), { minLength: 1, maxLength: 3 }),
  command: fc.oneof(
    { maxDepth: 3, depthSize: 'small' },
    fc.record({ kind: fc.constantFrom('call', 'call', 'call', 'heredoc', 'pipe', 'explained') }),
    fc.record({
      kind: fc.constantFrom('subshell', 'group', 'if', 'case', 'function', 'substitution'),
      list: tie('list'),
    }),
    fc.record({ kind: fc.constantFrom('for', 'while'), list: tie('list'), guard }),
  ),
}));

const holdsGuard = (list) =>
  list.some(
    ([command]) => command.guard || (command.list && command.kind !== 'substitution' && holdsGuard(command.list)),
  );

/** The text of a body, and the commands whose failure no documented exemption covers. */
function render(root) {
  const checked = [];
  let count = 0;
  const call = (exempt) => {
    if (!exempt) checked.push(count);
    return `c ${count++}`;
  };
  const renderList = (list, exempt, outermost = false) =>
    list
      .map(([command, after], index) => {
        const operators = list.slice(index, -1).map(([, operator]) => operator.trim());
        // An `||` forgives its left side on purpose: all of it when nested, and a first link when outermost.
        const reach = operators.findIndex((operator) => operator === ';' || operator === '');
        const forgiven = outermost
          ? operators[0] === '||'
          : operators.slice(0, reach < 0 ? undefined : reach).includes('||');
        return renderCommand(command, exempt || forgiven) + (index < list.length - 1 ? after : '');
      })
      .join('');
  const renderCommand = ({ kind, list, guard }, exempt) => {
    const name = `n${count}_${checked.length}_${Math.abs(JSON.stringify(list ?? '').length)}`;
    // A loop that returns or exits anywhere is exempt.
    const inner = () => renderList(list, exempt || (guard === '' && holdsGuard(list)));
    switch (kind) {
      case 'call':
        return call(exempt);
      case 'heredoc':
        return `{ ${call(exempt)} <<-EOF\n\tx; y\n\tEOF\n}`;
      case 'pipe':
        return `${call(true)} | ${call(exempt)}`;
      case 'explained':
        return `{ ${call(exempt)} || { echo why && false; }; }`;
      case 'subshell':
        return `( ${inner()} )`;
      case 'group':
        return `{\n${inner()}\n}`;
      case 'if':
        return `if ${call(true)}; then ${inner()}; fi`;
      case 'case':
        return `case x in y) ;; x) ${inner()} ;; esac`;
      case 'function':
        return `{ ${name} () { ${inner()}; } && ${name}; }`;
      case 'substitution':
        return `x="$( ${inner()} )"`;
      case 'for':
        return `for i in 1 2; do ${inner()}${guard}; done`;
      default:
        return `{ ${name}= && while ${name}=x$${name} && test $${name} != xxx\ndo\n${inner()}${guard}\ndone; }`;
    }
  };
  return { text: renderList(root, false, true), checked };
}

const bodies = fc.sample(list, { seed: 11, numRuns: Number(process.env.RUNS ?? 200) }).map(render);

/** The indexes of the bodies that pass although one of their checked commands has failed, once. */
async function losers(shell, directory) {
  const script = [
    'c () { if test $1 = $failing && ! test -s failed; then echo >failed; return 1; fi; }',
    'try () { index=$1; shift; for failing; do : >failed; if (body) >/dev/null && test -s failed; then echo $index; fi; done; }',
    ...bodies.map(({ text, checked }, index) => `body () {\n${text}\n}\ntry ${index} ${checked.join(' ')}`),
  ];
  const { stdout, stderr } = await execa(shell, { input: script.join('\n'), cwd: directory });
  t.equal(stderr, '', 'the shell parses every body');
  return new Set(stdout.split('\n').filter(Boolean).map(Number));
}

const lost = await losers('sh', t.testdir());
const clean = bodies.map(({ text }) => inspect(scriptOf(text)).findings.length === 0);

t.same(
  bodies.filter((_, index) => clean[index] && lost.has(index)),
  [],
  'a body that is called clean loses no failure',
);
t.ok(clean.filter(Boolean).length > bodies.length / 4, 'many bodies are clean');
t.ok(lost.size > bodies.length / 10, 'and many others do lose a failure');
