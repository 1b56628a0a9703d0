import { join } from 'node:path';
import { ESLint } from 'eslint';
import t from 'tap';

const eslint = new ESLint({
  cwd: join(import.meta.dirname, '../..'),
  ruleFilter: ({ ruleId }) => ruleId.startsWith('imports/'),
});

async function broken(filePath: string, code: string) {
  const [{ messages }] = await eslint.lintText(code, { filePath });
  return messages.map(({ ruleId }) => ruleId);
}

t.test('a circle is refused however it is imported, except within the parser', async (t) => {
  for (const code of [
    "import './cli/main.js';",
    "import type { main } from './cli/main.js';",
    "export * from './cli/main.js';",
    "await import('./cli/main.js');",
    "export type Main = typeof import('./cli/main.js');",
  ])
    t.same(await broken('runner/errors.ts', code), ['imports/no-circle'], code);
  t.same(await broken('plugin-chainlint/syntax/words.ts', "import './lists.js';"), []);
});

t.test('a layer may import from those below it, and from none above', async (t) => {
  t.same(await broken('runner/report/new.ts', "import '../script/run.js';"), ['imports/layers']);
  t.same(await broken('runner/suite/deep/new.ts', "await import('../../cli/config.js');"), ['imports/layers']);
  t.same(await broken('runner/script/trash/new.ts', "import '../process/family.js';"), ['imports/layers']);
  t.same(await broken('runner/script/process/new.ts', "import '../trash/trash.js';"), []);
});
