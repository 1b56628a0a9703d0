import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import t from 'tap';
import { reportFindings, reportOptions } from '../../../../../plugin-chainlint/lint/command/observed.js';
import { parseArguments } from '../../../../../runner/cli/arguments.js';
import { SETTINGS } from '../../cases.js';

const folder = mkdtempSync(join(tmpdir(), 'shtest-observed-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
const [script, helper] = [join(folder, 't1.sh'), join(folder, 'lib.sh')];
writeFileSync(join(folder, 'shtest.yaml'), '');
writeFileSync(helper, 'list () {\n\tfrob list | sort\n}\n');
writeFileSync(
  script,
  `. ./lib.sh
test_expect_success "round $n" 'list; frob'
# chainlint-disable lost-crash
test_expect_success quiet 'list'
`,
);

const lost = (title, line) => ({
  rule: 'lost-crash',
  severity: 'error',
  message: 'a crash goes unnoticed',
  at: { file: helper, line: 2, column: 1 },
  via: [{ file: script, line, column: 1 }],
  title,
});

async function report(findings, args, completed = ['lost-crash']) {
  let out = '';
  const host = {
    colour: false,
    settingsFor: async () => SETTINGS,
    write: (bytes) => (out += bytes),
    writeError: () => undefined,
  };
  const status = await reportFindings(
    [{ path: script, findings, completed }],
    parseArguments(args, reportOptions),
    host,
  );
  return { status, out };
}

t.test('run-time findings are shown under the title of the running test, without static findings', async (t) => {
  t.same(await report([lost('round 1', 2), lost('quiet', 4)], []), {
    status: 1,
    out: `# chainlint: ${helper}\n# chainlint: round 1\n2 \tfrob list | sort ?!LINT: a crash goes unnoticed?!\n`,
  });
  const { findings } = JSON.parse((await report([lost('round 1', 2), lost('round 2', 2)], ['--format=json'])).out);
  t.same(
    findings.map(({ file, line, column, title }) => [file, line, column, title]),
    [
      [helper, 2, 2, 'round 1'],
      [helper, 2, 2, 'round 2'],
    ],
  );
});

t.test('SARIF describes the rule of a run-time finding', async (t) => {
  const [{ results, tool }] = JSON.parse((await report([lost('round 1', 2)], ['--format=sarif'])).out).runs;
  t.match(tool.driver.rules[results[0].ruleIndex], { id: 'lost-crash', help: { text: /docs\/guides\/audit\.md/ } });
});

t.test('run-time findings can be suppressed, and are pruned only after a complete audit', async (t) => {
  const entries = () => readFileSync(join(folder, 'shtest-suppressions.txt'), 'utf8').match(/.*\t.*/g);
  t.same(await report([lost('round 1', 2)], ['--suppress-all']), { status: 0, out: '' });
  t.equal((await report([lost('round 2', 2)], [])).status, 1);
  await report([], ['--prune-suppressions'], []);
  t.same(entries(), ['t1.sh\tround 1\tlost-crash\tfrob list | sort']);
  await report([], ['--prune-suppressions']);
  t.equal(entries(), null);
});
