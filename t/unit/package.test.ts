import {
  appendFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import t from 'tap';
import { startServer } from '../lsp-client.js';
import { linksIn } from './docs/links.js';

t.setTimeout(300_000);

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
  const packed = await execa({ cwd: checkout, env, extendEnv: false })`npm pack --pack-destination ${scratch}`;
  // As pre-commit does, to which anything else on standard output is a part of the name.
  const tarball = join(scratch, packed.stdout.trim());
  await inProject`npm install --prefix . --omit=optional --prefer-offline --no-audit --no-fund ${tarball}`;
  t.ok(existsSync(join(project, 'node_modules/.bin/shtest')));
  t.notOk(existsSync(join(project, 'node_modules/node-pty')));
});

t.test('the prepare script of the tarball succeeds, and installs nothing', async (t) => {
  const installed = join(project, 'node_modules/shtest');
  t.match(await inProject({ cwd: installed, reject: false })`npm run prepare`, { exitCode: 0 });
  t.notOk(existsSync(join(installed, 'node_modules')));
});

t.test('every link in the installed manual resolves', async (t) => {
  const links = linksIn(join(project, 'node_modules/shtest'));
  t.ok(links.length > 100);
  t.same(
    links.filter(({ resolves }) => !resolves),
    [],
  );
});

t.test('shtest init gives a suite that passes', async (t) => {
  await inProject`npx --no shtest init`;
  t.match((await inProject`npx --no shtest`).stdout, /^ok 1 - .*\nok 2 - .*\n(#.*\n)*1\.\.2$/m);
});

t.test('the first script finds the installed shtest when it is run directly', async (t) => {
  t.match((await inProject`t/t0001-first.sh`).stdout, /^1\.\.2$/m);
});

t.test('--watch finds its watcher', async (t) => {
  const watch = inProject({ reject: false })`node_modules/.bin/shtest --watch`;
  for await (const line of watch.iterable({ from: 'stderr' })) if (line.includes('watching for changes')) watch.kill();
  t.match(await watch, { exitCode: 143, stdout: /^1\.\.2$/m });
});

t.test('the installed shtest serves an editor', async (t) => {
  const server = await startServer({ cwd: project, shtest: join(project, 'node_modules/.bin/shtest') });
  t.match((await server.open('t/t0003.sh', "test_expect_success x 'a; b'")).diagnostics, [{ code: 'broken-chain' }]);
  t.equal(await server.stop(), 0);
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

t.test('a plugin in TypeScript is checked against shtest/plugin', async (t) => {
  const plugin = (name: string) =>
    `import type { PluginFactory } from 'shtest/plugin';\nexport default (() => ({ name: ${name}, inspect: () => ({}) })) satisfies PluginFactory;\n`;
  writeFileSync(join(project, 'right.mts'), plugin("'mine'"));
  writeFileSync(join(project, 'wrong.mts'), plugin('1'));
  const modules = join(checkout, 'node_modules');
  const options = [
    '--noEmit',
    '--strict',
    '--module',
    'nodenext',
    '--lib',
    'es2023',
    '--typeRoots',
    join(modules, '@types'),
  ];
  const { stdout } = await inProject({ reject: false })`${modules}/.bin/tsc ${options} right.mts wrong.mts`;
  t.same(stdout.match(/^\S+(?=\(\d+,\d+\): error)/gm), ['wrong.mts']);
});

t.test('the build does nothing until a file that it read or wrote changes', async (t) => {
  const copy = join(scratch, 'checkout');
  for (const name of ['runner', 'plugin-chainlint', 'esbuild.config.js', 'package.json', 'tsconfig.json'])
    cpSync(join(checkout, name), join(copy, name), { recursive: true });
  // For `npm install --global GIT-URL`, as pre-commit runs it, npm prepares a clone without the packages that build it.
  writeFileSync(join(scratch, 'npm'), `#!/bin/sh\necho "$*" >>npm.log && ln -s '${checkout}/node_modules' .\n`, {
    mode: 0o755,
  });
  const { prepare } = JSON.parse(readFileSync(join(copy, 'package.json'), 'utf8')).scripts;
  const build = () =>
    execa({ cwd: copy, env: { ...env, PATH: `${scratch}:${env.PATH}` }, extendEnv: false })`sh -c ${prepare}`;

  await build();
  // A real build clears code caches away.
  writeFileSync(join(copy, 'dist/some.cache'), '');
  await build();
  t.ok(existsSync(join(copy, 'dist/some.cache')));
  t.match(readFileSync(join(copy, 'npm.log'), 'utf8'), /^ci --global=false .*\n$/, 'it installs them itself, once');

  appendFileSync(join(copy, 'runner/cli/main.ts'), "process.title = 'edited';\n");
  await build();
  t.match(readFileSync(join(copy, 'dist/main.cjs'), 'utf8'), '"edited"');
  t.notOk(existsSync(join(copy, 'dist/some.cache')));

  rmSync(join(copy, 'dist/yaml.cjs'));
  await build();
  t.ok(existsSync(join(copy, 'dist/yaml.cjs')));
});
