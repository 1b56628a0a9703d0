// Builds dist/. CommonJS, because only that can be loaded with V8's code cache on Node 20;
// a module behind import() is still set up only when it is first asked for.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

process.chdir(import.meta.dirname);

/** Large and seldom needed, so each has a file of its own that the common path never reads. */
const RARE = ['diff', 'tap-parser', 'tinyglobby', 'yaml'];

const rareApart = {
  name: 'rare-apart',
  setup(build) {
    build.onResolve({ filter: new RegExp(`^(${RARE.join('|')})$`) }, ({ path, kind }) =>
      kind === 'entry-point' ? undefined : { path: `./${path}.cjs`, external: true },
    );
  },
};

/**
 * As it loads, execa sets up things that our calls seldom or never use, at a fifth of a short run's time.
 * By its file, and by what that imports: the module to give it instead.
 */
const EXECA_STAND_INS = {
  // It needs the standard streams only where an option of stdio is a stream or a list.
  'utils/standard-stream.js': { 'node:process': 'export default {};' },
  'stdio/direction.js': { 'node:process': 'export default {};' },
  'ipc/ipc-input.js': { 'node:v8': "export const serialize = (value) => require('v8').serialize(value);" },
  'terminate/signal.js': {
    'human-signals':
      "export const signalsByName = new Proxy({}, { get: (_, name) => require('human-signals').signalsByName[name] });",
  },
  'verbose/log.js': {
    './default.js':
      "export const defaultVerboseFunction = (line) => require('./default.js').defaultVerboseFunction(line);",
  },
};

const leanExeca = {
  name: 'lean-execa',
  setup(build) {
    build.onResolve({ filter: /./, namespace: 'file' }, ({ path, importer, resolveDir }) => {
      const contents = EXECA_STAND_INS[importer.split('/execa/lib/')[1]]?.[path];
      return contents && { path, namespace: 'stand-in', pluginData: { contents, resolveDir } };
    });
    build.onLoad({ filter: /./, namespace: 'stand-in' }, ({ pluginData }) => pluginData);
  },
};

const { outputFiles, metafile } = await build({
  entryPoints: {
    shtest: 'runner/cli/bin.ts',
    main: 'runner/cli/main.ts',
    'test-terminal': 'runner/test-terminal.ts',
    'lint-worker': 'plugin-chainlint/command/worker.ts',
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
  plugins: [rareApart, leanExeca],
  minify: true,
  metafile: true,
  write: false,
});

/** npx builds again each time it starts in a checkout, perhaps beside a shtest that is running. */
function replace(path, text) {
  if (existsSync(path) && readFileSync(path, 'utf8') === text) return;
  writeFileSync(`${path}.${process.pid}`, text, { mode: text.startsWith('#!') ? 0o755 : 0o644 });
  renameSync(`${path}.${process.pid}`, path);
}

mkdirSync('dist', { recursive: true });
// The last line tells bin.ts which code cache fits.
for (const { path, text } of outputFiles)
  replace(path, `${text}// ${createHash('sha256').update(text).digest('hex').slice(0, 16)}\n`);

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
