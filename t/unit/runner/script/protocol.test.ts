// Checks that harness/ agrees with the table of messages and answers.
import { readdirSync, readFileSync } from 'node:fs';
import t from 'tap';
import { parse } from '../../../../plugin-chainlint/syntax/parse.js';
import { textOf } from '../../../../plugin-chainlint/syntax/queries.js';
import { ANSWERS, MESSAGES } from '../../../../runner/script/protocol/messages.js';
import { fieldCount } from '../../../../runner/script/protocol/reader.js';

const harness = new URL('../../../../harness/', import.meta.url);
const files = readdirSync(harness, { recursive: true })
  .filter((name) => name.endsWith('.sh') && !name.startsWith('init/'))
  .map((name) => ({ name, tree: parse(readFileSync(new URL(name, harness), 'latin1')) }));
const calls = files.flatMap(({ tree }) => tree.calls.map(({ words }) => words.map((word) => textOf(tree.text, word))));

// Each sender, and the fields that it adds to those that it is given.
const shellState = calls.find((words) => words[0] === 'shtest_ask' && words[1] === '"$shtest_name"').length - 3;
const SENDERS = { shtest_ask: 0, shtest_tell: 0, shtest_ask_library: shellState };

t.test('the shell sends exactly the messages of the table, each with its fields', async (t) => {
  const sent = calls
    .filter(([sender, kind]) => sender in SENDERS && !kind.includes('$'))
    .map(([sender, kind, ...fields]) => {
      return `${sender === 'shtest_tell' ? 'tell' : 'ask'} ${kind.replaceAll("'", '')} ${SENDERS[sender] + fields.length}`;
    });
  const table = MESSAGES.map((form) => `${form.waits ? 'ask' : 'tell'} ${form.kind} ${fieldCount(form)}`);
  t.same([...new Set(sent)].sort(), table.sort());
});

t.test('each answer names a function of the harness', async (t) => {
  const defined = files.flatMap(({ tree }) => tree.functions.map(({ name }) => textOf(tree.text, name)));
  const named = Object.values(ANSWERS).map((answer) => answer()[0]);
  t.same(
    named.filter((name) => !defined.includes(name)),
    [],
  );
});

t.test('each private variable that the engine sets is listed by a file that owns it', async (t) => {
  const engine = files.filter(({ name }) => !name.startsWith('lib/'));
  const owned = engine.flatMap(
    ({ tree }) => /^# Owns:[^]*?(?=\n[^#]|\n# shellcheck)/m.exec(tree.text)?.[0].match(/shtest_[\w*]+/g) ?? [],
  );
  const isOwned = (name) => owned.some((each) => new RegExp(`^${each.replace('*', '.*')}$`).test(name));
  const set = engine.flatMap(({ tree }) =>
    tree.calls.flatMap(({ assignments }) => assignments.map((word) => textOf(tree.text, word).split('=')[0])),
  );
  t.same(
    [...new Set(set)].filter((name) => name.startsWith('shtest_') && !isOwned(name)),
    [],
  );
});
