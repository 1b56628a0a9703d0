import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import t from 'tap';
import { loadSavedResults, saveResults } from '../../../../runner/suite/saved-results.js';

const result = (ms, failed = false) => ({ ms, failed });

function watched(file) {
  const warnings = [];
  const warn = (message) => warnings.push(message);
  return {
    warnings,
    load: () => [...loadSavedResults(file, warn)],
    save: (...entries) => saveResults(file, new Map(entries), warn),
  };
}

t.test('a save merges with the existing results, with normalised paths, in a directory that Git ignores', async (t) => {
  const folder = `${t.testdir()}/.shtest`;
  const { load, save, warnings } = watched(`${folder}/results.json`);
  t.same(load(), []);
  save(['./t/a.sh', result(5, true)], ['__proto__', result(1)]);
  save([resolve('t/a.sh'), result(6.4)], ['t/"b".sh', result(7, true)]);
  t.same(load(), [
    ['__proto__', result(1)],
    ['t/"b".sh', result(7, true)],
    ['t/a.sh', result(6)],
  ]);
  t.same(readdirSync(folder).sort(), ['.gitignore', 'results.json']);
  t.equal(readFileSync(`${folder}/.gitignore`, 'utf8'), '*\n');
  t.same(warnings, []);
});

t.test('a damaged file is ignored with one warning, and then replaced', async (t) => {
  const file = `${t.testdir()}/results.json`;
  for (const text of [
    '',
    '{"version": 1, "scr',
    'null',
    '[]',
    '{"version": 1}',
    '{"version": 1, "scripts": {"a": {"ms": "5", "failed": true}}}',
  ]) {
    writeFileSync(file, text);
    const { load, save, warnings } = watched(file);
    t.same(load(), []);
    save(['a', result(1)]);
    t.same(load(), [['a', result(1)]]);
    t.match(warnings.join('\n'), /^ignoring .*results\.json: .*damaged.*$/);
  }
});

t.test('a script can be saved without a time, and its entry can be removed', async (t) => {
  const { load, save } = watched(`${t.testdir()}/results.json`);
  save(['a', result(undefined, true)], ['b', result(0)], ['c', result(1, true)]);
  save(['c', undefined]);
  t.strictSame(load(), [
    ['a', result(undefined, true)],
    ['b', result(0)],
  ]);
});

t.test('a lock left by a killed run delays one save, and is then removed', async (t) => {
  const folder = t.testdir({ 'results.json.lock': '' });
  const { load, save } = watched(`${folder}/results.json`);
  t.equal(save(['a', result(1)]), true);
  t.same(load(), [['a', result(1)]]);
  t.same(readdirSync(folder), ['results.json']);
});

t.test('a newer format is neither read nor overwritten', async (t) => {
  const text = '{"version": 2, "scripts": {"a": {"ms": 1, "failed": true}}}';
  const file = `${t.testdir({ 'results.json': text })}/results.json`;
  const { load, save, warnings } = watched(file);
  t.same(load(), []);
  save(['b', result(1)]);
  t.equal(readFileSync(file, 'utf8'), text);
  t.match(warnings, [/newer shtest/]);
});

t.test('a folder that cannot be made is only a warning', async (t) => {
  const { save, warnings } = watched(`${t.testdir({ '.shtest': 'a file' })}/.shtest/results.json`);
  save(['a', result(1)]);
  t.match(warnings, [/^cannot save the results in /]);
});
