import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import t from 'tap';

const checkout = join(import.meta.dirname, '../..');

// Outside the checkout, where none of its packages can be found.
const scratch = mkdtempSync(join(tmpdir(), 'shtest-package-'));
t.teardown(() => rmSync(scratch, { recursive: true, force: true }));
const project = join(scratch, 'a project');
mkdirSync(project);

// tap's loader and an outer `npm test` would both lead back into the checkout.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(NODE_OPTIONS|NODE_PATH|SHTEST|npm_config_(local_)?prefix)$/.test(name),
  ),
);
const inProject = execa({ cwd: project, env, extendEnv: false });

t.test('the packed tarball installs without its optional packages', async (t) => {
  await execa({ cwd: checkout, env, extendEnv: false })`npm pack --pack-destination ${scratch}`;
  const tarball = join(scratch, readdirSync(scratch).find((name) => name.endsWith('.tgz')) ?? 'no tarball');
  await inProject`npm install --prefix . --omit=optional --prefer-offline --no-audit --no-fund ${tarball}`;
  t.ok(existsSync(join(project, 'node_modules/.bin/shtest')));
  t.notOk(existsSync(join(project, 'node_modules/node-pty')));
});

t.test('shtest init gives a suite that passes', async (t) => {
  await inProject`npx --no shtest init`;
  t.match((await inProject`npx --no shtest`).stdout, /^ok 1 - .*\nok 2 - .*\n(#.*\n)*1\.\.2$/m);
});

t.test('the first script finds the installed shtest when it is run directly', async (t) => {
  t.match((await inProject`t/t0001-first.sh`).stdout, /^1\.\.2$/m);
});

t.test('a test that needs a terminal is skipped, and names node-pty', async (t) => {
  writeFileSync(
    join(project, 't/t0002-terminal.sh'),
    `#!/bin/sh
. ./test-lib.sh
test_expect_success TTY 'on a terminal' 'test_terminal true'
test_done
`,
  );
  const { stdout } = await inProject`node_modules/.bin/shtest t/t0002-terminal.sh`;
  t.match(stdout, /^ok 1 - on a terminal # SKIP missing TTY.*node-pty/m);
});
