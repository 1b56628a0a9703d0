import t from 'tap';
import { hasExamples, withoutTimes, withRealOutput } from './docs/examples.js';
import { linksIn } from './docs/links.js';
import { CODE_BLOCK, pagesIn, read, TOP } from './docs/pages.js';
import { execaSync } from 'execa';

const links = linksIn(TOP);

t.test('every link leads to a file and a heading that exist', async (t) => {
  t.same(
    links.filter(({ resolves }) => !resolves),
    [],
  );
});

t.test('the README links to every page', async (t) => {
  const listed = links.filter(({ page }) => page === 'README.md').map(({ target }) => target);
  t.same(
    pagesIn().filter((page) => !listed.includes(page)),
    ['README.md'],
  );
});

/** For the pages whose examples need something optional, a command that checks for it. */
const NEEDS = {
  'docs/guides/recipes.md': 'curl --version && jq --version',
  'docs/guides/audit.md': 'unshare --map-root-user --mount --net --pid --fork --mount-proc true',
};

for (const page of pagesIn()) {
  const text = read(page);
  if (!hasExamples(text)) continue;
  const skip =
    page in NEEDS && execaSync('sh', ['-c', NEEDS[page]], { reject: false }).failed && `needs ${NEEDS[page]}`;
  t.test(`the commands in ${page} print what it shows`, { skip }, async (t) => {
    t.equal(withoutTimes(await withRealOutput(text)), withoutTimes(text));
  });
}

t.test("the VS Code problem matcher reads lint's output", async (t) => {
  const [, , tasks] = [...read('docs/guides/editors.md').matchAll(CODE_BLOCK)].find(([, info]) => info === 'json');
  const { regexp, ...groups } = JSON.parse(tasks).tasks[0].problemMatcher.pattern;
  const match = new RegExp(regexp, 'm').exec(read('docs/guides/lint.md'));
  t.same(Object.fromEntries(Object.entries(groups).map(([name, group]) => [name, match[group]])), {
    file: 't/t0001-sort.sh',
    line: '5',
    column: '20',
    severity: 'error',
    message: "missing '&&'",
    code: 'broken-chain',
  });
});
