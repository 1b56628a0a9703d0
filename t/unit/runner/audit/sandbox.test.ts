// Audits generated suites that write, move and delete files outside the trash directory.
import { lstatSync, readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { execaSync } from 'execa';
import fc from 'fast-check';
import t from 'tap';
import { env, project, SHTEST } from '../watch/session.js';

const probe = ['--map-root-user', '--mount', '--net', '--pid', '--fork', '--mount-proc', 'true'];
const skip = execaSync('unshare', probe, { reject: false }).failed && 'no sandbox';

const FILES = { 'out/a': 'a\n', 'out/b': 'b\n', 'out/d/a': 'da\n', 'out/d/e/b': 'deb\n', 'expected/.keep': '' };
const path = fc.constantFrom('a', 'b', 'c', 'd', 'd/a', 'd/e', 'd/e/b', 'd/n', 'é x').map((name) => `"$out/${name}"`);
const command = fc
  .tuple(fc.nat(10), path, path)
  .map(
    ([kind, one, other]) =>
      [
        `echo new >${one}`,
        `echo more >>${one}`,
        `rm -rf ${one}`,
        `mv ${one} ${other}`,
        `cp -RP ${one} ${other}`,
        `mkdir -p ${one}`,
        `rm -rf ${one} && mkdir ${one}`,
        `ln -s nowhere ${one}`,
        `chmod 750 ${one}`,
        `rm -rf taken && mv ${one} taken`,
        `mv taken ${one}`,
      ][kind],
  )
  .map((text) => `{ ${text} || :; }`);
const commands = fc.array(command, { minLength: 1, maxLength: 3 }).map((list) => list.join(' && '));
const suite = fc.array(fc.tuple(commands, commands), { minLength: 8, maxLength: 8 });

/** A normal run records the files that each test starts with. In an audit, every run of the test must see the same. */
function scriptOf(tests) {
  const definitions = tests.map(
    ([before, after], index) => `test_expect_success ${index} 'check ${index} && ${before} && uname && ${after}'`,
  );
  return `. ./test-lib.sh
out=$TEST_DIRECTORY/out
check () {
  (cd "$out" && find . -printf "%p %y %m %l\\n" | sort && grep -r . . | sort) >state &&
  $CHECK state "$EXPECTED/$1"
}
${definitions.join('\n')}
test_done
`;
}

function stateOf(file) {
  const stats = lstatSync(file);
  const { mode, ino, mtimeMs, ctimeMs } = stats;
  const content = stats.isDirectory()
    ? readdirSync(file).map((name) => [name, stateOf(join(file, name))])
    : stats.isSymbolicLink()
      ? readlinkSync(file)
      : readFileSync(file, 'utf8');
  return { mode, ino, mtimeMs, ctimeMs, content };
}

t.test('an audit changes no file, and each experiment starts from the right files', { skip }, async (t) => {
  for (const tests of fc.sample(suite, { seed: 21, numRuns: 3 })) {
    const files = { ...FILES, 't1.sh': scriptOf(tests) };
    const [recorded, audited] = [project(t, files).cwd, project(t, files).cwd];
    const shtest = (cwd, CHECK, ...args) =>
      execaSync('node', [SHTEST, ...args, '--no-chain-lint', 't1.sh'], {
        cwd,
        env: { ...env, CHECK, EXPECTED: join(recorded, 'expected') },
        extendEnv: false,
      });
    shtest(recorded, 'cp');
    const before = stateOf(audited);
    const { stderr } = shtest(audited, 'cmp', 'audit', '--program=uname');
    t.equal(stderr, 'Audited 8 tests and 8 calls: 8 crashes noticed, 0 lost; 0 tests not audited.');
    t.same(stateOf(audited), before);
  }
});
