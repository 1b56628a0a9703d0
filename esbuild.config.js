// Builds dist/. CommonJS, because only that can be loaded with V8's code cache on Node 20;
// a module behind import() is still set up only when it is first asked for.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

const { outputFiles } = await build({
  entryPoints: Object.fromEntries(Object.entries({
    shtest: 'runner/cli/bin.ts',
    main: 'runner/cli/main.ts',
    'test-terminal': 'runner/script/test-terminal.ts',
    'lint-worker': 'plugin-chainlint/command/worker.ts',
  }).filter(([, path]) => existsSync(path))),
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
  write: false,
});

mkdirSync(new URL('dist', import.meta.url), { recursive: true });
for (const { path, text } of outputFiles) {
  // The last line tells bin.ts which code cache fits.
  const stamped = `${text}// ${createHash('sha256').update(text).digest('hex').slice(0, 16)}\n`;
  if (existsSync(path) && readFileSync(path, 'utf8') === stamped) continue;
  // npx builds again each time it starts in a checkout, perhaps beside a shtest that is running.
  writeFileSync(`${path}.${process.pid}`, stamped, { mode: text.startsWith('#!') ? 0o755 : 0o644 });
  renameSync(`${path}.${process.pid}`, path);
}
