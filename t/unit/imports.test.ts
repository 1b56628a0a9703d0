import { join } from 'node:path';
import { ESLint } from 'eslint';
import t from 'tap';

const eslint = new ESLint({
  cwd: join(import.meta.dirname, '../..'),
  ruleFilter: ({ ruleId }) => ruleId.includes('imports'),
});

async function violations(filePath: string, code: string) {
  const [{ messages }] = await eslint.lintText(code, { filePath });
  return messages.map(({ ruleId }) => ruleId);
}

t.test('circular imports of any kind are refused, except within the parser', async (t) => {
  for (const code of [
    "import './cli/main.js';",
    "import type { main } from './cli/main.js';",
    "export * from './cli/main.js';",
    "await import('./cli/main.js');",
    "export type Main = typeof import('./cli/main.js');",
  ])
    t.same(await violations('runner/errors.ts', code), ['imports/no-circle'], code);
  t.same(await violations('plugin-chainlint/syntax/words.ts', "import './lists.js';"), []);
});

t.test('a layer may import from those below it, and from none above', async (t) => {
  t.same(await violations('runner/report/new.ts', "import '../script/run.js';"), ['imports/layers']);
  t.same(await violations('runner/suite/deep/new.ts', "await import('../../cli/config.js');"), ['imports/layers']);
  t.same(await violations('runner/script/trash/new.ts', "import '../process/family.js';"), []);
  t.same(await violations('runner/script/process/new.ts', "import '../trash/trash.js';"), ['imports/layers']);
});

t.test("the plugin's layers import only from lower layers", async (t) => {
  const allowed = {
    syntax: [],
    script: ['syntax'],
    analysis: ['syntax', 'script'],
    instrument: ['syntax', 'script', 'analysis'],
    lint: ['syntax', 'script', 'analysis'],
  };
  for (const [from, lower] of Object.entries(allowed)) {
    for (const to of Object.keys(allowed).filter((layer) => layer !== from)) {
      const found = await violations(`plugin-chainlint/${from}/new.ts`, `import type { A } from '../${to}/a.js';`);
      t.same(found, lower.includes(to) ? [] : ['imports/layers'], `${from} imports ${to}`);
    }
  }
});

t.test('the plugin may import runner/text and types, but not the code that runs scripts', async (t) => {
  const file = 'plugin-chainlint/lint/new.ts';
  t.same(await violations(file, "import { readable } from '../../runner/text/bytes.js';"), []);
  t.same(await violations(file, "import type { A } from '../../runner/script/a.js';"), []);
  t.same(await violations(file, "import { a } from '../../runner/script/a.js';"), [
    '@typescript-eslint/no-restricted-imports',
  ]);
});
