/** Runs generated bodies and helpers in real shells, with and without probes. */
import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { execa } from 'execa';
import t from 'tap';
import { runRedactor } from '../../../../../runner/report/redaction/redactor.js';
import { causeOf } from '../../../../../runner/script/explain/cause.js';
import { pathOf } from '../../../../../runner/script/explain/path.js';
import { readFailureLog } from '../../../../../runner/script/explain/failure-log.js';
import { marksFor } from '../../../../../runner/script/explain/marks.js';
import { inspect } from '../../../plugin-chainlint/cases.js';
import { quoted, SHELLS } from '../../../plugin-chainlint/shells.js';
import { LIBRARY, programs } from './programs.js';

t.setTimeout(120_000);

const all = programs(Number(process.env.RUNS ?? 8));
const helpers = `${LIBRARY.replace(/^c .*/m, '')}${all.map((program) => program.helpers).join('')}`;

/** Instruments the helpers and the bodies for one shell. */
function instrumentFor(shell) {
  const [usual, evaluatedByLibrary] = [false, true].map((abrupt) =>
    marksFor({ explain: true, traced: false, abrupt, shell }),
  );
  const inspection = inspect(helpers);
  const probed = inspection.probe({ path: 'case.sh', content: Buffer.from(helpers) }, usual.probes);

  // Each body runs with its first, a middle and its last command failing, and with none; every other one under set -e.
  const runs = all.flatMap((program, index) => {
    const marks = index % 4 === 3 ? evaluatedByLibrary : usual;
    const prepared = inspection.prepare({ title: Buffer.from(''), body: Buffer.from(program.body) }, undefined, marks);
    return [...new Set([1, program.count >> 1, program.count - 1, program.count])].map((failing) => ({
      ...program,
      prepared,
      failing,
      options: (index + failing) % 2 && !program.isSound ? '-eu' : '-u',
    }));
  });

  /** What the runner would answer to `failing`. */
  const lateProbes = runs.flatMap(({ prepared }, run) => {
    const arms = [];
    for (let link = 0; prepared.link(link); link++) {
      const probe = prepared.lateProbe?.(link);
      if (probe) arms.push(`${run},${link}) shtest_probe_late "$2" ${quoted(probe.toString())} ;;\n`);
    }
    return arms;
  });

  return { probed, runs, lateProbes };
}

const scriptOf = (shell, { runs, lateProbes }, functions, bodyOf) => `
shtest_harness=${quoted(resolve('harness'))} shtest_channel=$PWD shtest_family=${shell} shtest_evaluating=t
. "$shtest_harness/probes.sh"
. "$shtest_harness/marks.sh"
shtest_return () { return "$1"; }
shtest_tell_secrets () { :; }
shtest_note () { echo "mark $1" >&3; echo "$1" >"$shtest_channel/link"; }
shtest_ask () { read -r link <"$shtest_channel/link"; case $shtest_number,$link in ${lateProbes.join('')} esac; }
: \${LINENO:=0}
test -z "\${BASH_VERSION-}" || shopt -s expand_aliases
alias own=${shell === 'ksh' ? 'typeset' : shell === 'yash' ? 'typeset' : 'local'}
${/^c .*/m.exec(LIBRARY)[0]}
${functions}
evaluate () { eval "$body"; }
report () {
	shtest_catch_up
	echo "status $1 v=$v n=$n x=$x i=$i"
	for file in out\\ * err group loop
	do
		test ! -f "$file" || { echo "$file:"; while read -r line; do echo "$line"; done <"$file"; : >"$file"; }
	done
}
try () { shtest_number=$1 failing=$2 v=v n=0 x= i=; echo 0 >link; (trap 'report $? >&3' EXIT; set $3; body=$4; evaluate first) 3>&1; echo ====; }
${runs.map((run, index) => `try ${index} ${run.failing} ${run.options} ${quoted(bodyOf(run))}\n`).join('')}`;

/** What the runner would make of a run's marks and log. */
function explain({ prepared }, output, path) {
  let ending = { link: 0, status: undefined };
  for (const [, failed, number] of output.matchAll(/^mark (\??)(\d+)$/gm))
    ending = failed ? { ...ending, status: ending.status ?? Number(number) } : { link: Number(number) };
  ending.status ??= Number(/^status (\d+)/m.exec(output)[1]);
  const steps = pathOf(readFailureLog(readFileSync(path, { encoding: 'latin1', flag: 'a+' })), prepared.site, ending);
  return {
    blamed: steps.find(({ site }) => !site.compound)?.site.link.text,
    ...causeOf(steps, undefined, runRedactor),
  };
}

for (const [program, ...args] of SHELLS) {
  await t.test(program, async (t) => {
    const { probed, runs, lateProbes } = instrumentFor(program);
    t.ok(lateProbes.length > 2, 'some links get their probe only once they have failed');
    const directory = t.testdir({ plain: {}, probed: {} });
    const run = async (name, functions, bodyOf) => {
      const cwd = `${directory}/${name}`;
      writeFileSync(`${cwd}/script`, scriptOf(program, { runs, lateProbes }, functions, bodyOf));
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
      run('probed', probed.content.toString(), ({ body, prepared }) => prepared.marked?.toString() ?? body),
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
      .map((result) => ({
        ...result,
        ...explain(result, result.probed, `${directory}/probed/failures.${result.index}`),
      }));
    t.ok(failures.filter(({ stack }) => stack).length > 2, 'some fail inside helpers');
    // In yash, a call at the end of a function has no probes.
    if (program === 'yash') return;
    // A function with no probes, such as `c`, is one frame.
    none(
      failures.filter(
        ({ blamed, failing }) => blamed !== '"$@"' && /(?:c|test|\[) (\d+) /.exec(blamed)?.[1] !== `${failing}`,
      ),
      'the innermost command is the one that failed',
    );
    none(
      failures.filter(({ blamed, failing, probed, values, expanded, files }) => {
        if (/^(?:test|\[)/.test(blamed)) return !expanded?.includes(` ${failing} != ${failing}`);
        if (blamed.endsWith('>said')) return !files.some(({ text }) => text === `out ${failing}\n`);
        const given = [...probed.matchAll(new RegExp(`^c ${failing} (\\S+)`, 'gm'))].at(-1)?.[1];
        return !values.some((line) => line === `v=${given}` || line.startsWith(`$@=(c ${failing} ${given} `));
      }),
      'it is shown with the values that it was given',
    );
  });
}
