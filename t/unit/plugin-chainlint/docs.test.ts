import { readFileSync } from 'node:fs';
import t from 'tap';
import { RULES } from '../../../plugin-chainlint/lint/rules/index.js';
import { RUN_TIME_RULES } from '../../../plugin-chainlint/lint/rules/run-time.js';
import { inspect } from './cases.js';

const read = (page) => readFileSync(new URL(`../../../docs/${page}`, import.meta.url), 'utf8');
const examplesIn = (text) => [...text.matchAll(/^```sh\n(.*?)^```$/gms)].map(([, script]) => script);

const sections = read('reference/rules.md').split(/^#+ /m);
for (const { name, level } of RULES.filter((rule) => !RUN_TIME_RULES.includes(rule))) {
  t.test(`the incorrect example of ${name} breaks only that rule, and the correct one breaks none`, async (t) => {
    const [incorrect, correct] = examplesIn(sections.find((section) => section.startsWith(`${name}\n`)) ?? '');
    const broken = (script) => [
      ...new Set(inspect(script, { strict: level === 'off', programs: ['git'] }).findings.map(({ rule }) => rule)),
    ];
    t.same([broken(incorrect), broken(correct)], [[name], []]);
  });
}

t.test('the example of disable comments is clean only with them', async (t) => {
  const script = examplesIn(read('guides/lint.md')).find((example) => example.includes('chainlint-disable'));
  t.same(
    [script, script.replaceAll('chainlint-disable', '')].map((each) => inspect(each).findings.length),
    [0, 2],
  );
});
