// Builds dist/. CommonJS, because only that can be loaded with V8's code cache on Node 20;
// a module behind import() is still set up only when it is first asked for.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { relative } from 'node:path';

process.chdir(import.meta.dirname);

/** Each file that the last build read or wrote, on a line with its size and time. */
const RECORD = 'dist/built-from.txt';

function stamp(path) {
  const { size, ctimeMs } = statSync(path, { throwIfNoEntry: false }) ?? {};
  return `${path}\t${size} ${ctimeMs}`;
}

// npx runs this each time that it starts in a checkout.
const recorded = existsSync(RECORD) && readFileSync(RECORD, 'utf8').split('\n');
if (recorded && recorded.every((line) => line === stamp(line.split('\t')[0]))) process.exit(0);

const started = Date.now();
const { build } = await import('esbuild');

/** Large and seldom needed, so each has a file of its own that the common path never reads. */
const RARE = ['chokidar', 'diff', 'string-width', 'tap-parser', 'tinyglobby', 'wrap-ansi', 'yaml'];

const rareApart = {
  name: 'rare-apart',
  setup(build) {
    // A library gets its own copy of another one. From a separate file, it would get the wrong default export.
    build.onResolve({ filter: new RegExp(`^(${RARE.join('|')})$`) }, ({ path, kind, importer }) =>
      kind === 'entry-point' || relative('.', importer).includes('node_modules')
        ? undefined
        : { path: `./${path}.cjs`, external: true },
    );
    build.onResolve({ filter: /^\.\/protocol-library\.js$/ }, () => ({ path: './lsp.cjs', external: true }));
  },
};

/** One `require` for each of Node's modules. Left alone, esbuild makes one for each import, and often a copy too. */
const builtInsOnce = {
  name: 'built-ins-once',
  setup(build) {
    build.onResolve({ filter: /^node:/ }, ({ path, kind }) =>
      kind === 'import-statement' ? { path, namespace: 'built-in' } : undefined,
    );
    build.onLoad({ filter: /./, namespace: 'built-in' }, ({ path }) => ({
      contents: [
        `const $ = require('${path}'); export default $;`,
        ...Object.keys(process.getBuiltinModule(path)).map(
          (name) => `export const ${name} = /* @__PURE__ */ (() => $.${name})();`,
        ),
      ].join('\n'),
    }));
  },
};

const { outputFiles, metafile } = await build({
  entryPoints: {
    shtest: 'runner/cli/bin.ts',
    main: 'runner/cli/main.ts',
    'test-terminal': 'runner/test-terminal.ts',
    lsp: 'runner/editor/protocol-library.ts',
    orphan: 'runner/script/orphan.ts',
    'lint-worker': 'plugin-chainlint/lint/command/worker.ts',
    ...Object.fromEntries(RARE.map((name) => [name, name])),
  },
  absWorkingDir: import.meta.dirname,
  outdir: 'dist',
  outExtension: { '.js': '.cjs' },
  bundle: true,
  platform: 'node',
  target: 'node20.19',
  format: 'cjs',
  external: ['node-pty'],
  // tinyglobby hands import.meta.url to createRequire, which takes a path as well.
  define: { 'import.meta.dirname': '__dirname', 'import.meta.url': '__filename' },
  supported: { 'dynamic-import': false },
  plugins: [rareApart, builtInsOnce],
  minify: true,
  metafile: true,
  write: false,
});

const written = [];

/** In one step, since a shtest may be running from dist/. */
function replace(path, text) {
  written.push(path);
  if (existsSync(path) && readFileSync(path, 'utf8') === text) return;
  writeFileSync(`${path}.${process.pid}`, text, { mode: text.startsWith('#!') ? 0o755 : 0o644 });
  renameSync(`${path}.${process.pid}`, path);
}

mkdirSync('dist', { recursive: true, mode: 0o755 });
for (const name of readdirSync('dist')) if (name.endsWith('.cache')) rmSync(`dist/${name}`, { force: true });
// The last line tells bin.ts which code cache fits.
for (const { path, text } of outputFiles)
  replace(relative('.', path), `${text}// ${createHash('sha256').update(text).digest('hex').slice(0, 16)}\n`);

// The plugin interface holds only types, so it is its own declaration file.
const PLUGIN = 'runner/plugin.ts';
replace('dist/plugin.d.ts', `/// <reference types="node" />\n${readFileSync(PLUGIN, 'utf8')}`);

// The libraries are in the bundles, so an installation has no dependency; their licences go with them.
const libraries = new Set(
  Object.keys(metafile.inputs).flatMap((input) => /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []),
);
const licences = [...libraries].sort().map((folder) => {
  const { name, license } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
  const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
  return `==== ${name} (${license})\n\n${file ? readFileSync(`${folder}/${file}`, 'utf8') : ''}`;
});
replace('dist/LICENSES.txt', licences.join('\n'));

const read = [
  ...Object.keys(metafile.inputs).filter(existsSync),
  PLUGIN,
  'esbuild.config.js',
  'package.json',
  'tsconfig.json',
];
// A file that changed during the build may have been read before it did.
const settled = read.every((path) => statSync(path).ctimeMs < started);
if (settled) replace(RECORD, [...read, ...written].map(stamp).join('\n'));
