/** Plants random secrets in real runs, and searches all output and every stored file for them. */
import { execaSync } from 'execa';
import fc from 'fast-check';
import { copyFileSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';

const TOP = join(import.meta.dirname, '../../../../..');

// Letters from the first half of the alphabet, so that a script can compute a secret from text that does not contain it.
const word = fc.stringMatching(/^(?:[a-m][A-M]){6}$/).filter((text) => new Set(text).size > 6);
const rotated = (text) => text.replace(/[a-m]/gi, (letter) => String.fromCharCode(letter.charCodeAt(0) + 13));
const name = fc.constantFrom('API_TOKEN', 'PGPASSWORD', 'MYSQL_PWD', 'DB_PASS', 'APIKEY', 'GPG_PASSPHRASE');
const glue = fc.constantFrom('', ' ', '\n', "'", '"', '\\', '%', '<&>', 'é');
const source = fc.constantFrom('inherited', 'ordinary name', 'url', 'computed', 'computed and exported');
const secrets = fc.array(fc.record({ name, source, first: word, glue, second: word }), { minLength: 4, maxLength: 4 });

/** Each shows the variable V in another part of a report. */
const LEAKS = [
  'echo "$V" >&2',
  'test_expect_success "title $V" true',
  `test_expect_success diff 'printf "%s\\n" "$V" >actual && diff -u /dev/null actual'`,
  `test_expect_success values 'test "$V" = other'`,
  `test_expect_success file 'printf "%s\\n" "$V" >file && grep -q ^absent file'`,
  `test_expect_success environment 'env && set | grep -v ^shtest | head -c 9000 && false'`,
  `test_expect_success wrapped 'printf "%s\\n" "$V" | fold -w 7 && false'`,
  `test_expect_success long 'printf "%8185s%s%20000s%s%16377s" "" "$V" "" "$V" "" && false'`,
  `body="true $(printf %s "$V" | tr -cd a-zA-Z); true"; test_expect_success built "$body"`,
];

function suiteFor(planted) {
  const env = {};
  const lines = ['. ./test-lib.sh'];
  const variables = planted.map(({ name, source, first, glue, second }, index) => {
    const variable = source === 'ordinary name' || source === 'url' ? `SETTING_${index}` : `${name}_${index}`;
    const value = first + glue + second;
    if (source === 'url') env[variable] = `postgres://me:${first}${second}@db/x`;
    else if (!source.startsWith('computed')) env[variable] = value;
    else lines.push(`${variable}=$(echo ${rotated(`${first} ${second}`)} | tr n-zN-Z a-mA-M)`);
    if (source === 'computed and exported') lines.push(`export ${variable}`);
    return variable;
  });
  for (const variable of variables) lines.push(...LEAKS.map((leak) => leak.replaceAll('$V', `$${variable}`)));
  lines.push(`skip_all="because $${variables[0]}"`, 'test_done');
  return { env, script: `${lines.join('\n')}\n` };
}

function everythingIn(dir) {
  return readdirSync(dir, { recursive: true })
    .filter((file) => !file.includes('trash directory') && statSync(join(dir, file)).isFile())
    .map((file) => readFileSync(join(dir, file), 'utf8'));
}

for (const library of ['builtin', 'adopt'])
  t.test(`${library}: no planted secret is in any report or stored file`, async (t) => {
    const top = t.testdir();
    let count = 0;
    const property = fc.property(secrets, (planted) => {
      const cwd = join(top, String(++count));
      const { env, script } = suiteFor(planted);
      mkdirSync(cwd);
      writeFileSync(join(cwd, 's.sh'), script);
      if (library === 'adopt') copyFileSync(join(TOP, 't/libraries/usual.sh'), join(cwd, 'test-lib.sh'));
      const runs = [
        ['--shard=1/1', '--junit=run.xml', '--write-junit-xml', '--github', '-V'],
        ['--reporter=terminal', '--suppress-all'],
      ].map((options) =>
        execaSync(process.execPath, [join(TOP, 'dist/shtest.cjs'), ...options, 's.sh'], {
          cwd,
          env: { ...env, PATH: process.env.PATH, GITHUB_STEP_SUMMARY: 'summary.md' },
          extendEnv: false,
          reject: false,
        }),
      );
      const all = [...runs.flatMap(({ stdout, stderr }) => [stdout, stderr]), ...everythingIn(cwd)].join('\n');
      t.equal(runs[0].stdout.match(/^not ok/gm).length, 7 * planted.length, 'the tests that show a secret fail');
      t.match(readFileSync(join(cwd, 'shtest-suppressions.txt'), 'utf8'), '***');
      const pieces = planted.flatMap(({ first, second }) => [first, second].flatMap((text) => text.match(/.{6}/g)));
      const found = all.split('\n').filter((line) => pieces.some((piece) => line.includes(piece)));
      t.same(found, []);
    });
    fc.assert(property, { seed: library.length, numRuns: 2 });
  });
