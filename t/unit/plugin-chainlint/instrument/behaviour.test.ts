/** Runs generated bodies in real shells, with and without marks. */
import { execa } from 'execa';
import fc from 'fast-check';
import t from 'tap';
import { inspect } from '../cases.js';
import { quoted, SHELLS } from '../shells.js';
import { listsNesting } from '../../command-lists.js';

const MARKS = {
  enter: (index) => `{ mark ${index}; } 2>/dev/null`,
  failed: '{ mark failed; } 2>/dev/null',
  negated: () => '(exit $?)',
};
const LEAVES = ['call', 'call', 'call', 'guarded', 'explained', 'heredoc', 'substitution', 'alias'];
const NESTS = ['subshell', 'group', 'redirected', 'if', 'else', 'case', 'for', 'while', 'pipe'];

const listOf = listsNesting(NESTS, 3);

function render(root) {
  let count = 0;
  const call = (name = 'c') => `${name} ${count++} $? $LINENO`;
  const renderList = (list) =>
    list.map(([command, after], index) => renderCommand(command) + (index < list.length - 1 ? after : '')).join('');
  const renderCommand = ({ kind, list }) => {
    const name = `v${count}_${JSON.stringify(list ?? '').length}`;
    switch (kind) {
      case 'call':
        return call();
      case 'alias':
        return call('aliased');
      case 'negated':
        return `! ${call()}`;
      case 'job':
        return '{ : & } && job=$! && test $job = $!';
      case 'guarded':
        return `{ ${call()} || return 1; }`;
      case 'explained':
        return `{ ${call()} || { echo why; false; }; }`;
      case 'heredoc':
        return `{ ${call()} <<-EOF &&\n\tx && y\n\tEOF\n${call()}; }`;
      case 'substitution':
        return `x=$(${call()})`;
      case 'subshell':
        return `( ${renderList(list)} )`;
      case 'group':
        return `{\n${renderList(list)}\n}`;
      case 'redirected':
        return `{ ${renderList(list)}; } 5>&1`;
      case 'if':
        return `if :; then ${renderList(list)}; fi`;
      case 'else':
        return `if false; then :; else ${renderList(list)}; fi`;
      case 'case':
        return `case x in y) ;; x) ${renderList(list)} ;; esac`;
      case 'for':
        return `for i in 1 2; do ${renderList(list)} || return 1; done`;
      case 'while':
        return `${name}= && while ${name}=x$${name} && test $${name} != xxx; do ${renderList(list)} || exit 1; done`;
      default:
        return `: | { ${renderList(list)}; }`;
    }
  };
  const text = renderList(root);
  return {
    text,
    count,
    prepared: inspect('').prepare({ title: Buffer.from(''), body: Buffer.from(text) }, undefined, MARKS),
  };
}

const numRuns = Number(process.env.RUNS ?? 20);
const chains = fc.sample(listOf([' && ', ' &&\n', ' && # why\n'], LEAVES), { seed: 3, numRuns }).map(render);
const tangles = fc
  .sample(listOf([' && ', ' || ', '; ', '\n'], [...LEAVES, 'negated', 'job']), { seed: 5, numRuns })
  .map(render);

// Each body runs with its first, a middle and its last command failing, and with none; every other one under set -e.
const runs = [...chains, ...tangles].flatMap((body, index) =>
  [...new Set([0, body.count >> 1, body.count - 1, body.count])].map((failing) => ({
    body,
    failing,
    option: (index + failing) % 2 ? '-e' : '+e',
  })),
);

const LIBRARY = `
test -z "$BASH_VERSION" || shopt -s expand_aliases
alias aliased=c
c () { echo "c $*" >&3; test $1 != $failing || return 7; }
mark () { set -- "$1" $?; echo "mark $*" >&3; return $2; }
evaluate () { eval "$1"; }
try () { failing=$1; (set $2; evaluate "$3") 3>&1 >/dev/null; echo "status $?"; echo ====; }
`;
const scriptOf = (textOf) =>
  LIBRARY + runs.map(({ body, failing, option }) => `try ${failing} ${option} ${quoted(textOf(body))}\n`).join('');

/** The link that the runner would blame, and the status that it would show. */
function blame({ prepared }, output) {
  let index = 0;
  let status;
  for (const [, link, value] of output.matchAll(/^mark (\w+) (\d+)$/gm)) {
    if (link === 'failed') status ??= value;
    else [index, status] = [Number(link), undefined];
  }
  return `${/\d+(?= \$\?)/.exec(prepared.link(index).text)?.[0]} ${status ?? /^status (\d+)/m.exec(output)[1]}`;
}

t.ok(chains.filter(({ prepared }) => prepared.marked).length > numRuns / 2, 'most bodies get marks');

for (const [program, ...args] of SHELLS) {
  await t.test(program, async (t) => {
    const run = async (input) => (await execa(program, args, { input })).stdout.split('====').slice(0, -1);
    const [plain, marked] = await Promise.all([
      run(scriptOf(({ text }) => text)),
      run(scriptOf(({ text, prepared }) => prepared.marked?.toString() ?? text)),
    ]);
    t.equal(marked.length, runs.length, 'every body runs');
    const results = runs.map(({ body, failing, option }, index) => ({
      body,
      failing,
      option,
      plain: plain[index],
      marked: marked[index],
    }));
    const shown = (wrong) =>
      wrong.slice(0, 2).map(({ body, ...rest }) => ({ text: body.prepared.marked?.toString(), ...rest }));
    t.same(
      shown(results.filter(({ plain, marked }) => plain !== marked.replace(/^mark .*\n/gm, ''))),
      [],
      'marks change no status, line number or order',
    );
    const failures = results.filter(({ body, failing }) => chains.includes(body) && failing < body.count);
    t.same(
      shown(failures.filter(({ body, failing, marked }) => blame(body, marked) !== `${failing} 7`)),
      [],
      'the last mark names the command that failed, with its status',
    );
  });
}
