import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import ts from 'typescript-eslint';
import imports from './eslint.imports.js';

const restrict = (...patterns) => ({ '@typescript-eslint/no-restricted-imports': ['error', { patterns }] });

const noChildProcess = { regex: '^(node:)?child_process$', message: 'Start processes with execa.' };
const noPlugin = { regex: 'plugin-chainlint', message: 'The runner sees plugins through runner/plugin.ts alone.' };

// Each list goes from the top layer down. A layer may not import from one that comes before it.
const RUNNER_LAYERS = ['cli/', 'update/', 'suite/', 'script/', 'report/'].map((name) => `runner/${name}`);
const ENGINE_LAYERS = ['run.ts', 'verdicts/', 'library/', 'output/', 'protocol/', 'trash/', 'process/'].map(
  (name) => `runner/script/${name}`,
);
// lint/ and instrument/ are side by side: neither may import the other.
const PLUGIN_LAYERS = [
  ['update/', 'lint/', 'instrument/', 'analysis/', 'script/', 'syntax/'],
  ['instrument/', 'lint/'],
].map((layers) => layers.map((name) => `plugin-chainlint/${name}`));

export default defineConfig(
  { ignores: ['dist/', '.tap/', '**/trash directory.*/'] },
  js.configs.recommended,
  ts.configs.strict,
  {
    languageOptions: { globals: { process: 'readonly', URL: 'readonly' } },
    // Many patterns must match control characters in shell code and in output.
    rules: { 'no-control-regex': 'off' },
  },
  {
    files: ['runner/**', 'plugin-chainlint/**'],
    plugins: { imports },
    rules: {
      // The grammar is recursive, and so is its parser.
      'imports/no-circle': ['error', 'plugin-chainlint/syntax/'],
      'no-restricted-imports': [
        'error',
        {
          name: 'node:path',
          importNames: ['resolve', 'relative'],
          message: 'Import it from runner/text/paths.ts, which also works in a directory whose name is not UTF-8.',
        },
      ],
      'imports/layers': ['error', RUNNER_LAYERS, ENGINE_LAYERS, ...PLUGIN_LAYERS],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/consistent-type-assertions': ['error', { assertionStyle: 'never' }],
    },
  },
  { files: ['runner/**'], rules: restrict(noChildProcess, noPlugin) },
  { files: ['runner/text/paths.ts'], rules: { 'no-restricted-imports': 'off' } },
  { files: ['runner/cli/plugins.ts'], rules: restrict(noChildProcess) },
  {
    files: ['plugin-chainlint/**'],
    rules: restrict(
      { regex: '^(execa|node-pty|(node:)?(child_process|cluster))$', message: 'The plugin starts no process.' },
      {
        regex: '/runner/(?!text/|report/redaction/|errors|json|v8-flags)',
        allowTypeImports: true,
        message:
          'From the runner, the plugin imports only types, text/, redaction, errors.ts, json.ts and v8-flags.ts.',
      },
    ),
  },
);
