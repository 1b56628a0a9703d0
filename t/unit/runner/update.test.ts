// Gives --update hostile output for each kind of source in each kind of test body, and runs the result in real shells.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execaSync } from 'execa';
import fc from 'fast-check';
import t from 'tap';

const SHTEST = new URL('../../../dist/shtest.cjs', import.meta.url).pathname;
t.setTimeout(300_000);

const SEED = Number(process.env.SEED ?? 1);
const OUTPUTS_EACH = Number(process.env.OUTPUTS ?? 1);

const CODE = 'touch $EXECUTED';
const PRINTABLE = [
  ...[
    "'",
    '"',
    '\\',
    '$',
    '`',
    "'\\''",
    '\\\\',
    '$v',
    '${v}',
    '$[1+1]',
    "$'",
    '%s',
    '%',
    '\\n',
    '\\c',
    '-n',
    '-e',
    '!',
  ],
  ...[`$(${CODE})`, `\`${CODE}\``, `(${CODE})`, `'; ${CODE}; '`, `"; ${CODE}; "`, `; ${CODE}`, `\n${CODE}\n`, '#', '*'],
  ...['~', '>x', '&', '|', '{a,b}', ' ', '  ', '\n', '\n\n', '\\\n', 'old', 'word', 'value-of-v', '2', '\xc3\xa9'],
];
const AWKWARD = ['\nEOF\n', '\nEOT\n', '\n\t', '\t', '\r', '\r\n', '\0', '\x01', '\x1b[m', '\x7f', '\x81', '\xff'];
const piece = fc.oneof({ weight: 12, arbitrary: fc.constantFrom(...PRINTABLE) }, fc.constantFrom(...AWKWARD));
const noise = fc.array(piece, { maxLength: 3 }).map((pieces) => pieces.join(''));
/** Mostly the old text with noise around its words, so that new text meets old text and the variable. */
const output = fc
  .tuple(noise, fc.constantFrom('old', ''), noise, noise, fc.constantFrom('\n', '\n', '\n', '\n', '\n', ''))
  .map(([first, old, second, third, end]) => `${first}${old} $${second} value-of-v${third}${end}`);

/** Each prints "old $ value-of-v". */
const SOURCES = {
  'here-doc': 'cat >expect <<EOF\nold $ $v\nEOF\n',
  'indented here-doc': 'cat >expect <<-EOF\n\told \\$ ${v}\n\tEOF\n',
  'quoted here-doc': 'cat >expect <<\\EOF\nold $ value-of-v\nEOF\n',
  'empty here-doc': 'cat >expect <<-EOF\n\tEOF\n',
  'bare echo': 'echo old \\$ $v >expect\n',
  'echo in double quotes': 'echo "old $ $v" >expect\n',
  'echo in single quotes': 'echo \'old $\' "$v" >expect\n',
  'printf format': 'printf "old \\$ %s\\n" "$v" >expect\n',
  'printf list': "printf '%s\\n' 'old $ value-of-v' >expect\n",
  test_write_lines: 'test_write_lines "old \\$ $v" >expect\n',
  'printf with padding': 'printf "%-3s %s %s\\n" old "\\$" "$v" >expect\n',
  'echo that appends': ': >expect && echo "old $ $v" >>expect\n',
  'echo in a group': '{ echo "old $ $v" && cat /dev/null; } >expect\n',
  'echo in a loop': 'for i in 1; do echo "old $ $v" || return 1; done >expect\n',
  'empty file': '>expect\n',
};
const inSingleQuotes = (code) => `'${code.replaceAll("'", "'\\''")}'`;
/** Each returns a test, given the code that writes the expectation and the code that compares. */
const BODIES = {
  'single quotes': (write, compare) => `test_expect_success t ${inSingleQuotes(`\n{ ${write}} &&\n${compare}\n`)}`,
  'double quotes': (write, compare) =>
    `test_expect_success t "\n${`{ ${write}} &&\n${compare}`.replace(/[\\"$`]/g, '\\$&')}\n"`,
  'quoted here-doc': (write, compare) => `test_expect_success t - <<\\EOT\n{ ${write}} &&\n${compare}\nEOT`,
  'here-doc': (write, compare) =>
    `test_expect_success t - <<EOT\n${`{ ${write}} &&\n${compare}`.replace(/[\\$`]/g, '\\$&')}\nEOT`,
  'indented here-doc': (write, compare) =>
    `test_expect_success t - <<-\\EOT\n${`{ ${write}} &&\n${compare}`.replace(/^/gm, '\t')}\nEOT`,
  'top level': (write, compare) => `${write}test_expect_success t ${inSingleQuotes(compare)}`,
};
const SEPARATOR = '\n# the next case\n';

for (const [index, shell] of ['dash', 'bash'].entries()) {
  const skip = execaSync(shell, ['-c', ':'], { reject: false }).failed && `needs ${shell}`;
  t.test(
    `in ${shell}, a test passes after an update or is unchanged, and no output runs as code`,
    { skip },
    async (t) => {
      const cwd = t.testdir();
      mkdirSync(join(cwd, 'outputs'));
      const kinds = Object.entries(SOURCES).flatMap((source) =>
        Object.entries(BODIES).map((body) => ({ source, body })),
      );
      const outputs = fc.sample(fc.noBias(output), { seed: SEED + index, numRuns: kinds.length * OUTPUTS_EACH });
      const cases = outputs.map((text, number) => {
        const { source, body } = kinds[number % kinds.length];
        writeFileSync(join(cwd, `outputs/${number}`), text, 'latin1');
        const code = body[1](source[1], `cat ../outputs/${number} >actual && test_cmp expect actual`);
        return { source: source[0], body: body[0], text, code };
      });
      const script = ['#!/bin/sh\n. ./test-lib.sh\nv=value-of-v', ...cases.map(({ code }) => code), 'test_done\n'];
      writeFileSync(join(cwd, 't0001.sh'), script.join(SEPARATOR), 'latin1');

      const env = { EXECUTED: join(cwd, 'executed'), TEST_CMP: 'cmp' };
      const run = (...options) =>
        execaSync('node', [SHTEST, `--shell=${shell}`, '--no-explain', ...options, 't0001.sh'], {
          cwd,
          env,
          reject: false,
        }).stdout;
      const report = run('--update');
      const verdicts = run().match(/^(not )?ok \d+/gm);
      const after = readFileSync(join(cwd, 't0001.sh'), 'latin1').split(SEPARATOR).slice(1, -1);
      const results = cases.map((each, at) => ({ ...each, after: after[at], passed: verdicts[at].startsWith('ok') }));

      t.notOk(existsSync(env.EXECUTED));
      t.same(report.match(/^(not )?ok \d+/gm), verdicts, 'the report of the update is that of an ordinary run');
      t.equal(after.length, cases.length);
      t.same(
        results.filter(({ passed, code, after }) => !passed && code !== after),
        [],
      );
      t.same(
        results.filter(({ code, after }) => /\$\{?v\b/.test(code) && !/\$\{?v\b/.test(after)),
        [],
        'no variable is replaced with its value',
      );
      t.same(report.match(/.*still fails after the edit.*/g), null, 'no edit that is tried is wrong');
      const updated = results.filter(({ passed }) => passed);
      t.ok(updated.length > 0.6 * cases.length, `${updated.length} of ${cases.length} are updated`);
      t.same(new Set(updated.map(({ source }) => source)), new Set(Object.keys(SOURCES)));
      t.same(new Set(updated.map(({ body }) => body)), new Set(Object.keys(BODIES)));
    },
  );
}
