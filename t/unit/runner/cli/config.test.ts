import Ajv from 'ajv';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import t from 'tap';
import { parse, stringify } from 'yaml';
import { readConfig } from '../../../../runner/cli/config-file.js';
import { checkRules, findConfig } from '../../../../runner/cli/config.js';

const schema = JSON.parse(readFileSync(new URL('../../../../runner/cli/shtest.schema.json', import.meta.url), 'utf8'));
const folder = mkdtempSync(`${tmpdir()}/shtest-config-`);
t.teardown(() => rmSync(folder, { recursive: true }));

function load(text) {
  writeFileSync(`${folder}/c.yaml`, text);
  return readConfig(`${folder}/c.yaml`, folder);
}

function refusal(action) {
  try {
    action();
  } catch (error) {
    return error.message.replace(`${folder}/c.yaml:`, '');
  }
}

const full = `version: 1
tests: [t/*.sh]
jobs: 2
serial: [t/*-server.sh]
timeout: 0.5
shell: busybox sh
env:
  MODE: 0755
  RELEASE: 1.10
  LOUD: True
  SOUND: off
  EMPTY: ""
plugins: [./p.js]
strict: true
rules:
  bare-grep: off
  broken-chain: warn
wrappers: &names [check]
programs: *names
`;

t.test('every key is read, and env keeps what was typed', async (t) => {
  t.has(load(full), {
    tests: ['t/*.sh'],
    jobs: 2,
    serial: ['t/*-server.sh'],
    timeout: 0.5,
    shell: 'busybox sh',
    plugins: ['./p.js'],
    lint: {
      strict: true,
      rules: { 'bare-grep': 'off', 'broken-chain': 'warn' },
      wrappers: ['check'],
      programs: ['check'],
    },
  });
  t.strictSame(load(full).env, { MODE: '0755', RELEASE: '1.10', LOUD: 'True', SOUND: 'off', EMPTY: '' });
});

t.test('a byte-order mark and CRLF change nothing', async (t) => {
  t.strictSame(load(`\ufeff${full.replaceAll('\n', '\r\n')}`), load(full));
});

t.test('an error is one line, with the line number and a suggestion', async (t) => {
  for (const [text, message] of [
    ['jobs: 1\n\ntimeuot: 3', "3: unknown key 'timeuot'; did you mean 'timeout'?"],
    ['"a\\nb": 1', /^1: unknown key 'a\\x0ab'; the keys are version, tests, /],
    ['jobs: 0', "1: 'jobs' takes a whole number from 1 up, but was given '0'"],
    ['jobs: "2"', /; remove the quotes$/],
    ['timeout: 30s', /^1: 'timeout' takes a number of seconds .* '30s'$/],
    ['strict: yes', "1: 'strict' takes true or false, but was given 'yes'"],
    ['tests: t/*.sh', "1: 'tests' takes a list of globs, but was given 't/*.sh'; put it in [ ]"],
    ['tests:\n  - a\n  - *.sh', /^3: .*put quotes around text that starts with '\*'$/],
    ['tests:\n  - a\n  - **/*.sh', /^3: .*put quotes around text that starts with '\*'$/],
    ['rules:\n  a: warn\n  b: eror', "3: 'b' takes error, warn or off, but was given 'eror'; did you mean 'error'?"],
    ['env:\n  A-B: 1', "2: 'A-B' is not a valid name for a shell variable"],
    ['env:\n  A:', `2: 'A' takes text, but was given nothing; write "" for an empty value`],
    ['jobs: 1\njobs: 2', "2: 'jobs' is already set on line 1"],
    ['env:\n\tA: 1', '2: YAML does not allow tabs in indentation; use spaces'],
    ['# list\n- a', /^2: the file takes a mapping .* a list$/],
    ['jobs: 1\n---\njobs: 2', /^2: a second YAML document/],
    ['jobs: 1\nshell: "sh', /^2: not valid YAML: [^\n]*$/],
    ['new: 1\nversion: 2', '2: this file has version 2, but this shtest reads only version 1; upgrade shtest'],
    [Buffer.from('\ufeffjobs: 1', 'utf16le'), '1: the file is UTF-16; save it as UTF-8 (iconv -f UTF-16 -t UTF-8)'],
    [Buffer.from('jobs: 1', 'utf16le'), '1: the file is UTF-16; save it as UTF-8 (iconv -f UTF-16 -t UTF-8)'],
    [Buffer.from('jobs: 1\nshell: é', 'latin1'), '2: this line is not valid UTF-8; save the file as UTF-8'],
  ]) {
    t[typeof message === 'string' ? 'equal' : 'match'](
      refusal(() => load(text)),
      message,
    );
  }
});

t.test('an unknown rule is refused with its line and the closest known rule', async (t) => {
  t.equal(
    refusal(() => checkRules(load(full), ['bare-grep', 'broken-chains'])),
    "17: unknown rule 'broken-chain'; did you mean 'broken-chains'?",
  );
  t.equal(
    refusal(() => checkRules(load(full), ['bare-grep', 'broken-chain'])),
    undefined,
  );
});

t.test('the schema accepts just what the loader does', async (t) => {
  const valid = new Ajv({ allowUnionTypes: true }).compile(schema);
  const scalars = [null, true, 0, 1, 2, -1, 1.5, 1e7, '', '1', 'off', 'a b', 'a\0'];
  const values = [
    ...scalars,
    [],
    {},
    [[]],
    { a: [] },
    { 'a-b': 'warn' },
    ...scalars.flatMap((value) => [[value], { a: value }]),
  ];
  const texts = [
    full,
    '',
    '# nothing',
    '[]',
    'text',
    ...[...Object.keys(schema.properties), 'other'].flatMap((key) =>
      values.map((value) => stringify({ [key]: value })),
    ),
  ];
  t.same(
    texts.filter((text) => valid(parse(text)) !== (refusal(() => load(text)) === undefined)),
    [],
  );
  t.equal(
    refusal(() => load('nothing-like-it: 1')).split('the keys are ')[1],
    Object.keys(schema.properties).join(', '),
  );
});

t.test('scripts use the nearest file above them, and share one object for it', async (t) => {
  const root = t.testdir({ 'shtest.yaml': 'jobs: 1', t: { 'a.sh': '', inner: { 'shtest.yaml': 'jobs: 2' } } });
  const outer = await findConfig(`${root}/t/a.sh`);
  t.has(outer, { jobs: 1, directory: root });
  t.equal(await findConfig(root), outer);
  t.has(await findConfig(`${root}/t/inner`), { jobs: 2 });
  t.equal((await findConfig(folder)).file, undefined);
});
