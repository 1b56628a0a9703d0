// The benchmarks of the commands other than a run. Each compares a large generated input with a small one.
import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { shtest, type Benchmark, type Run } from './benchmark.js';
import { generate } from './generate.js';
import { BUILT_IN } from './runner.js';

/** How many times as large the large input is. */
const SCALE = 20;
const STRICT = ['--strict', '--program=prog'];

/** `prepare` makes the input of a given size. */
const scaled = (title: string, size: number, prepare: (scratch: string, size: number) => Run): Benchmark => ({
  title,
  peer: `1/${SCALE} of that`,
  rounds: 1,
  target: `at most ${SCALE}`,
  prepare: ({ scratch }) => [prepare(scratch, size), prepare(scratch, size / SCALE)],
});

const repeat = (count: number, make: (id: number) => string, separator = ''): string =>
  Array.from({ length: count }, (_, id) => make(id)).join(separator);
const definition = (id: number, body: string): string => `test_expect_success 'item ${id}' '\n${body}\n'\n`;
const script = (code: string): string => `#!/bin/sh\ntest_description=items\n${BUILT_IN}\n${code}test_done\n`;

/** Commands with five findings under `STRICT`, all of which can be fixed. */
const faulty = (id: number): string =>
  [
    `prog add ${id}`,
    'prog show >out &&',
    `grep item-${id} out &&`,
    'prog list | sort >sorted &&',
    `test "$(prog count)" = ${id} &&`,
    'for name in a b; do prog check $name; done',
  ]
    .map((line) => `\t${line}`)
    .join('\n');

const FAULTY_SCRIPTS = {
  tests: (size: number) => repeat(size, (id) => definition(id, faulty(id))),
  body: (size: number) => definition(0, repeat(size, faulty, ' &&\n')),
  functions: (size: number) =>
    repeat(size, (id) => `helper_${id} () {\n${faulty(id)}\n}\n${definition(id, `\thelper_${id} &&\n\thelper_0`)}`),
};

const SCRIPT = 't0000-items.sh';

/** Returns a run in a new folder that has one script, which is written again before each run. */
function onScript(scratch: string, code: string, ...args: string[]): Run {
  const cwd = mkdtempSync(join(scratch, 'script-'));
  return { ...shtest(cwd, ...args), setUp: () => void writeFileSync(join(cwd, SCRIPT), script(code)) };
}

const fixing = (title: string, kind: keyof typeof FAULTY_SCRIPTS): Benchmark =>
  scaled(`lint --fix, ${title}`, 2000, (scratch, size) =>
    onScript(scratch, FAULTY_SCRIPTS[kind](size), 'lint', ...STRICT, '--fix', SCRIPT),
  );

const SCRIPTS_PER_SHARD = 10;
const TESTS_PER_SCRIPT = 25;

/** Returns the TAP of one shard, in which the last test of each script fails. */
function shard(index: number, count: number): string {
  const note = (fields: object): string => `# shtest ${JSON.stringify(fields)}\n`;
  const scripts = Array.from({ length: SCRIPTS_PER_SHARD }, (_, each): [number, string] => {
    const place = each * count + index;
    return [place, `t${place}-items.sh`];
  });
  let number = 0;
  const result = (path: string, id: number): string =>
    id + 1 < TESTS_PER_SCRIPT
      ? `ok ${++number} - ${path}: item ${id} is handled\n`
      : `not ok ${++number} - ${path}: the list is complete\n  ---\n  message: "exit status 1"\n  ...\n`;
  const results = scripts.map(
    ([, path]) =>
      note({ start: path }) +
      repeat(TESTS_PER_SCRIPT, (id) => result(path, id)) +
      note({ end: path, ms: 100, tests: Array(TESTS_PER_SCRIPT).fill(4) }),
  );
  const head = note({ shard: `${index + 1}/${count}`, version: 1, suite: 'items', scripts });
  return `TAP version 13\n${head}${results.join('')}${note({ done: true, ms: 1000 })}1..${number}\n`;
}

function report(scratch: string, count: number): Run {
  const cwd = mkdtempSync(join(scratch, 'shards-'));
  const names = Array.from({ length: count }, (_, index) => `${index}.tap`);
  names.forEach((name, index) => writeFileSync(join(cwd, name), shard(index, count)));
  return { ...shtest(cwd, 'report', '--junit=junit.xml', ...names), exit: 1 };
}

const audited = (id: number): string =>
  definition(id, `\techo ${id} >expect &&\n\tcat expect >actual &&\n\tcat actual | sort &&\n\ttest_cmp expect actual`);

export const COMMAND_BENCHMARKS: Record<string, Benchmark> = {
  'fix-tests': fixing('10,000 findings in 2,000 tests of one script', 'tests'),
  'fix-body': fixing('10,000 findings in one test', 'body'),
  'fix-functions': fixing('2,000 helper functions with findings', 'functions'),
  list: scaled('--list, 2,000 scripts of 10 tests', 2000, (scratch, size) =>
    shtest(generate(scratch, BUILT_IN, size, 10).cwd, '--list', '.'),
  ),
  audit: scaled('audit, 100 tests with two calls each', 100, (scratch, size) => ({
    ...onScript(scratch, repeat(size, audited), 'audit', '--program=cat', SCRIPT),
    exit: 1,
  })),
  report: scaled('report, 200 shards with 50,000 tests', 200, report),
  lsp: scaled('lsp, from an edit to its diagnostics, in a script with 5,000 findings', 1000, (scratch, size) => ({
    ...onScript(scratch, FAULTY_SCRIPTS.tests(size), SCRIPT, ...STRICT),
    driver: 'time-edit.ts',
  })),
  watch: scaled('--watch, from a save to the end of its run, in 400 scripts', 400, (scratch, size) => {
    const { cwd, names } = generate(scratch, BUILT_IN, size, 1);
    return { ...shtest(cwd, names[size >> 1]), driver: 'time-save.ts' };
  }),
};
