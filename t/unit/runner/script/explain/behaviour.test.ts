/** Runs generated bodies and helpers in real shells, with and without probes. */
import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { execa } from 'execa';
import t from 'tap';
import { causeOf } from '../../../../../runner/script/tests/explain/cause.js';
import { pathOf } from '../../../../../runner/script/tests/explain/path.js';
import { probesFor } from '../../../../../runner/script/tests/explain/probes.js';
import { readTrail } from '../../../../../runner/script/tests/explain/trail.js';
import { inspect } from '../../../plugin-chainlint/cases.js';
import { quoted, SHELLS } from '../../../plugin-chainlint/shells.js';
import { LIBRARY, programs } from './programs.js';

const all = programs(Number(process.env.RUNS ?? 8));
const helpers = `${LIBRARY.replace(/^c .*/m, '')}${all.map((program) => program.helpers).join('')}`;
const probes = probesFor(false);
const marks = { enter: probes.enter, failed: 'shtest_link failed', negated: () => '(exit $?)', probes };
const inspection = inspect(helpers);
const probed = inspection.probe({ path: 'case.sh', content: Buffer.from(helpers) }, probes);

// Each body runs with its first, a middle and its last command failing, and with none; every other one under set -e.
const runs = all.flatMap((program, index) => {
  const prepared = inspection.prepare({ title: Buffer.from(''), body: Buffer.from(program.body) }, undefined, marks);
  return [...new Set([1, program.count >> 1, program.count - 1, program.count])].map((failing) => ({
    ...program,
    prepared,
    failing,
    options: (index + failing) % 2 && !program.isSound ? '-eu' : '-u',
  }));
});

const scriptOf = (shell, functions, bodyOf) => `
shtest_harness=${quoted(resolve('harness'))} shtest_channel=$PWD shtest_family=${shell}
. "$shtest_harness/probes.sh"
shtest_link () { set -- "$1" $?; echo "mark $*" >&3; return $2; }
: \${LINENO:=0}
test -z "\${BASH_VERSION-}" || shopt -s expand_aliases
alias own=${shell === 'ksh' ? 'typeset' : shell === 'yash' ? 'typeset' : 'local'}
${/^c .*/m.exec(LIBRARY)[0]}
${functions}
evaluate () { eval "$body"; }
report () {
	echo "status $1 v=$v n=$n x=$x i=$i"
	for file in out\\ * err group loop
	do
		test ! -f "$file" || { echo "$file:"; while read -r line; do echo "$line"; done <"$file"; : >"$file"; }
	done
}
try () { shtest_number=$1 failing=$2 v=v n=0 x= i=; (trap 'report $? >&3' EXIT; set $3; body=$4; evaluate first) 3>&1; echo ====; }
${runs.map((run, index) => `try ${index} ${run.failing} ${run.options} ${quoted(bodyOf(run))}\n`).join('')}`;

/** What the runner would make of a run's marks and trail. */
function explain({ prepared }, output, path) {
  let ending = { link: 0, status: undefined };
  for (const [, link, status] of output.matchAll(/^mark (\w+) (\d+)$/gm))
    ending = link === 'failed' ? { ...ending, status: ending.status ?? Number(status) } : { link: Number(link) };
  ending.status ??= Number(/^status (\d+)/m.exec(output)[1]);
  const steps = pathOf(readTrail(readFileSync(path, { encoding: 'latin1', flag: 'a+' })), prepared.site, ending);
  return { blamed: steps.find(({ site }) => !site.compound)?.site.link.text, ...causeOf(steps, undefined, {}) };
}

for (const [program, ...args] of SHELLS) {
  await t.test(program, async (t) => {
    const directory = t.testdir({ plain: {}, probed: {} });
    const run = async (name, functions, bodyOf) => {
      const cwd = `${directory}/${name}`;
      writeFileSync(`${cwd}/script`, scriptOf(program, functions, bodyOf));
      const { all } = await execa(program, [...args, './script'], {
        cwd,
        all: true,
        stdin: 'ignore',
        timeout: 100_000,
      });
      return all.split('====').slice(0, -1);
    };
    const [before, after] = await Promise.all([
      run('plain', helpers, ({ body }) => body),
      run('probed', probed.toString(), ({ body, prepared }) => prepared.marked?.toString() ?? body),
    ]);
    t.equal(after.length, runs.length, 'every body runs');
    const results = runs.map((run, index) => ({ ...run, index, plain: before[index], probed: after[index] }));
    const none = (wrong, behaviour) =>
      t.same(
        wrong.slice(0, 1).map((result) => ({ ...result, prepared: undefined, excerpt: undefined, of: wrong.length })),
        [],
        behaviour,
      );
    none(
      results.filter(({ plain, probed }) => plain !== probed.replace(/^mark .*\n/gm, '')),
      'probes change no status, output, file, variable or line number',
    );

    const failures = results
      .filter(({ isSound, probed }) => isSound && !/^status 0/m.test(probed))
      .map((result) => ({ ...result, ...explain(result, result.probed, `${directory}/probed/trail.${result.index}`) }));
    t.ok(failures.filter(({ stack }) => stack).length > 2, 'some fail inside helpers');
    // A function with no probes, such as `c`, is one frame.
    none(
      failures.filter(
        ({ blamed, failing }) => blamed !== '"$@"' && /(?:c|test|\[) (\d+) /.exec(blamed)?.[1] !== `${failing}`,
      ),
      'the innermost command is the one that failed',
    );
    none(
      failures.filter(({ blamed, failing, probed, values, expanded }) => {
        if (/^(?:test|\[)/.test(blamed)) return !expanded?.includes(` ${failing} != ${failing}`);
        const given = [...probed.matchAll(new RegExp(`^c ${failing} (\\S+)`, 'gm'))].at(-1)?.[1];
        return !values.some((line) => line === `v=${given}` || line.startsWith(`$@=(c ${failing} ${given} `));
      }),
      'it is shown with the values that it was given',
    );
  });
}
