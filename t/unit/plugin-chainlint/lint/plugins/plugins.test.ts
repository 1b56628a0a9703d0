import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import t from 'tap';
import chainlint from '../../../../../plugin-chainlint/index.js';
import { SETTINGS } from '../../cases.js';

const pluginOf =
  (inspect, name = 'p') =>
  () => ({ name, inspect });

function inspectWith(plugins, text, { settings = {}, path = 'case.sh', onPluginError = undefined } = {}) {
  return chainlint({ ...SETTINGS, ...settings }, { plugins, onPluginError }).inspect({
    path,
    content: Buffer.from(text),
  });
}

/** Returns the script as a plugin receives it. */
function parsed(text, path = 'case.sh') {
  let received;
  inspectWith([pluginOf((script) => ((received = script), {}))], text, { path });
  return received;
}

const test = (body) => `test_expect_success title '${body}'\n`;
const callsOf = (script, name) => script.walk().filter((node) => node.command?.name === name);
const reporting = (name, more = () => ({})) =>
  pluginOf((script) => ({
    findings: callsOf(script, name).map((at) => ({ rule: 'r', message: 'm', at, ...more(at) })),
  }));
const fixed = (text, fix) =>
  inspectWith([reporting('old', (at) => ({ fix: fix(at) }))], text)
    .fixAll()
    ?.toString();
const rename = (at) => [{ replace: at.children[0], text: 'new' }];

t.test('walk() finds commands behind wrappers and in substitutions, but not in comments or strings', async (t) => {
  const script = parsed(test('\n# sleep 1\necho "sleep 2" &&\nenv A=1 sleep 3 &&\n: "é" $(/bin/sleep 4)\n'));
  t.same(
    callsOf(script, 'sleep').map(({ line, column, command }) => [line, column, command.operands[0].value]),
    [
      [4, 1, '3'],
      [5, 9, '4'],
    ],
  );
});

t.test('each node knows its parent and its test, and cannot be changed', async (t) => {
  const script = parsed(`f () { a; }\n${test('( a )')}`);
  const [inFunction, inTest] = callsOf(script, 'a');
  const kinds = (node) => (node ? [node.kind, ...kinds(node.parent)] : []);
  t.equal(kinds(inTest).join(' '), 'call pipeline list subshell pipeline list call pipeline list');
  t.same([inFunction.definition, inTest.definition.title], [undefined, 'title']);
  t.equal(script.treeOf(inTest.definition).text, '( a )');
  t.throws(() => (inTest.text = 'b'), TypeError);
  t.throws(() => inTest.children.pop(), TypeError);
});

t.test('a command has its options, its files, its function and the effect of its failure', async (t) => {
  const script = parsed(`f () { :; }\n${test('grep -e x --count in >out && f && ! lost | cat')}`);
  const [{ command: grep }, { command: f }, { command: lost }] = ['grep', 'f', 'lost'].map(
    (name) => callsOf(script, name)[0],
  );
  const values = (nodes) => nodes.map(({ value }) => value);
  t.same(grep.options, [
    { name: '-e', value: 'x' },
    { name: '--count', value: undefined },
  ]);
  t.same([values(grep.files.read), values(grep.files.written)], [['in'], ['out']]);
  t.same(
    [grep.failsTest, lost.failsTest],
    [
      { must: true, may: true },
      { must: false, may: false },
    ],
  );
  t.equal(f.callee, script.functions[0]);
});

t.test('the tests and functions of sourced files are included', async (t) => {
  const folder = mkdtempSync(join(tmpdir(), 'shtest-plugins-'));
  t.teardown(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, 'lib.sh'), `helper () { a; }\n${test('a')}`);
  const script = parsed('. ./lib.sh\n', join(folder, 't1.sh'));
  t.match(
    callsOf(script, 'a')
      .map(({ file, line }) => `${file}:${line}`)
      .join(),
    /^[^,]*lib\.sh:2$/,
  );
  t.same(
    script.functions.map(({ name }) => name),
    ['helper'],
  );
});

t.test('levels and disable comments apply without any work in the plugin', async (t) => {
  const levels = (settings, body = 'a') =>
    inspectWith([reporting('a')], test(body), { settings }).findings.map(({ severity }) => severity);
  t.same(levels({}), ['error']);
  t.same(levels({ rules: { r: 'warn' } }), ['warn']);
  t.same(levels({ rules: { r: 'off' } }), []);
  t.same(levels({ enabled: false }), []);
  t.same(levels({}, '\n# chainlint-disable r\na &&\na\n'), ['error']);
});

t.test('a fix is quoted for its body, and applied together with the built-in fixes', async (t) => {
  const quoted = (at) => [...rename(at), { after: at, text: ` '$é'` }];
  t.equal(fixed(test('old; b'), quoted), test(`new '\\''$é'\\'' && b`));
  t.equal(fixed('test_expect_success t "old"\n', quoted), `test_expect_success t "new '\\$é'"\n`);
  t.equal(fixed('f () { old; }\r\n', rename), 'f () { new; }\r\n');
});

t.test('a fix is dropped if it would not parse, overlaps itself or loses an expansion', async (t) => {
  t.equal(
    fixed(test('old'), (at) => [{ before: at, text: '( ' }]),
    undefined,
  );
  t.equal(
    fixed(test('old'), (at) => [...rename(at), ...rename(at)]),
    undefined,
  );
  t.equal(
    fixed('test_expect_success t "old $x"', (at) => [{ replace: at, text: `new ${at.text}` }]),
    undefined,
  );
});

t.test('a plugin that fails is named, and with an error handler the others still run', async (t) => {
  const failures = [
    [() => null.x, /^case\.sh: the plugin 'p' failed: /],
    [async () => ({}), /must not return a promise/],
    [() => ({ findings: [{ rule: 'r' }] }), /must return \{ findings \}/],
    [({ tree }) => ({ findings: [{ rule: 'r', message: 'm', at: tree, fix: 'x' }] }), /must give a fix as an array/],
  ];
  for (const [inspect, message] of failures) t.throws(() => inspectWith([pluginOf(inspect)], test('a')), message);
  const errors = [];
  const plugins = [pluginOf(failures[0][0]), reporting('a')];
  const { findings } = inspectWith(plugins, test('a'), { onPluginError: (error) => errors.push(error) });
  t.same([errors.length, findings.length], [1, 1]);
});

t.test('a plugin receives the definitions of earlier plugins, and no script in another language', async (t) => {
  const own = { at: { file: 'case.sh', line: 1, column: 1 }, title: 'own', body: { text: 'x', line: 1, column: 1 } };
  const seen = [];
  const plugins = [
    pluginOf(() => ({ definitions: [own] })),
    pluginOf((_, all) => (seen.push(all.map(({ title }) => title)), {})),
  ];
  inspectWith(plugins, test('a'));
  inspectWith(plugins, '#!/usr/bin/perl\nprint 1;\n');
  t.same(seen, [['title', 'own']]);
});

t.test('the API has at most 160 lines, and a third-party plugin can reach every member', async (t) => {
  const api = readFileSync(new URL('../../../../../runner/plugin.ts', import.meta.url), 'utf8');
  t.ok(api.trimEnd().split('\n').length <= 160);

  const reached = new Set();
  const visited = new Set();
  /** Notes each member that has a value, in an object that crossed the API or in anything that it leads to. */
  const note = (value) => {
    if (typeof value !== 'object' || value === null || Buffer.isBuffer(value) || visited.has(value)) return;
    visited.add(value);
    if (Array.isArray(value)) return value.forEach(note);
    for (const name of members.filter((each) => value[each] !== undefined)) {
      reached.add(name);
      note(value[name]);
    }
  };
  /** Notes each member of a plugin's object that shtest reads. */
  const spied = (object) =>
    new Proxy(object, { get: (target, name) => (name in target && reached.add(name), target[name]) });
  const code = api.replace(/\/\*[^]*?\*\//g, '').replace(/\(\w+: [^)]*\)/g, '()');
  const members = [...new Set([...code.matchAll(/(\w+)\??(?::|\(\))/g)].map(([, name]) => name))];

  const at = { file: 'case.sh', line: 1, column: 1 };
  const own = { at, title: 'own', body: { text: 'x', ...at } };
  const range = { start: at, end: at };
  const plugin = (settings) => {
    note(settings);
    const inspect = (script, definitions) => {
      note([script, definitions]);
      const [call] = callsOf(script, 'grep');
      const fix = [
        { before: call, text: 'a && ' },
        { replace: call.children[0], text: 'zgrep' },
        { after: call, text: ' && b' },
      ];
      const finding = call && {
        rule: 'r',
        severity: 'error',
        message: 'm',
        advice: 'a',
        at: call,
        fix: fix.map(spied),
      };
      return spied({
        findings: call ? [spied(finding)] : [],
        suppressed: [{ rule: 'r', message: 'm', at }],
        definitions: [own],
        match: (running) => (note(running), own),
        explain: () => ({ source: [{ line: 1, text: 'x' }], caret: () => 'caret', fix: ['lint'] }),
        detail: () => ({ range, fix: () => [], disable: () => [] }),
      });
    };
    return spied({
      name: 'p',
      rules: ['r'],
      reads: ['p.conf'],
      inspect: (...given) => (given[0].content.includes('zgrep') ? {} : inspect(...given)),
    });
  };
  const inspection = inspectWith([plugin], `f () { :; }\n${test('grep -e "$x" in >out && f')}`);
  t.equal(inspection.match({ title: Buffer.from('own'), body: Buffer.from('x') }), own);
  t.match(String(inspection.fixAll()), 'a && zgrep -e "$x" in >out && b && f');
  note([inspection.explain(inspection.findings), inspection.detail(inspection.findings[0])]);
  t.ok(members.length > 50);
  t.same(
    members.filter((name) => !reached.has(name)),
    [],
  );
});
