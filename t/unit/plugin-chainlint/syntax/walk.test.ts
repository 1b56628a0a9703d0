import t from 'tap';
import { commandAt, nodesAt } from '../../../../plugin-chainlint/syntax/locate.js';
import { parse } from '../../../../plugin-chainlint/syntax/parse.js';
import {
  enclosingCommand,
  enclosingFunction,
  pipelineOf,
  runsUnconditionally,
  textOf,
} from '../../../../plugin-chainlint/syntax/queries.js';
import { walk } from '../../../../plugin-chainlint/syntax/walk.js';

/** Returns the text of each node of one type that `walk` visits. */
function visited(text, type, visitor = {}) {
  const found = [];
  walk(parse(text).root, { [type]: (node) => void found.push(textOf(text, node)), ...visitor });
  return found;
}

const callNamed = (tree, name) => tree.calls.find(({ words }) => words[0] && textOf(tree.text, words[0]) === name);

t.test('walk visits every type of node, a parent before its children', async (t) => {
  const text = 'x=1 a "$(b)" >c | { d; }';
  t.same(visited(text, 'pipeline'), [text, 'b', 'd']);
  t.same(visited(text, 'command'), ['x=1 a "$(b)" >c', 'b', '{ d; }', 'd']);
  t.same(visited(text, 'word'), ['x=1', 'a', '"$(b)"', 'b', 'c', 'd']);
  t.same(visited(text, 'part'), ['"$(b)"', '$(b)']);
  t.same(visited(text, 'redirect'), ['>c']);
});

t.test("a callback that returns 'skip' skips only that node's children", async (t) => {
  const command = ({ kind }) => kind === 'function' && 'skip';
  t.same(visited('a; f () { b; }; (c)', 'word', { command }), ['a', 'c']);
  t.same(visited('a $(b) c', 'word', { list: ({ role }) => role === 'substitution' && 'skip' }), ['a', '$(b)', 'c']);
});

t.test('walk can start at any type of node', async (t) => {
  const { root } = parse('a >"$(b $x)"');
  const [pipeline] = root.pipelines;
  const [redirect] = pipeline.commands[0].redirects;
  for (const node of [root, pipeline, pipeline.commands[0], redirect, redirect.target, redirect.target.parts[0]]) {
    const kinds = [];
    walk(node, { part: ({ kind }) => kinds.push(kind) });
    t.same(kinds, ['double', 'substitution', 'parameter']);
  }
});

t.test('parent links lead from a command to the top level', async (t) => {
  const tree = parse('a && f () { for x in $(b | `c`); do d; done >$(e); }');
  const ancestors = (command) => (command ? [command.kind, ...ancestors(enclosingCommand(command))] : []);
  t.same(ancestors(callNamed(tree, '`c`')), ['call', 'for', 'group', 'function']);
  t.same(ancestors(callNamed(tree, 'c')), ['call', 'call', 'for', 'group', 'function']);
  t.same(ancestors(callNamed(tree, 'd')), ['call', 'for', 'group', 'function']);
  t.same(ancestors(callNamed(tree, 'e')), ['call', 'for', 'group', 'function']);
  t.same(ancestors(callNamed(tree, 'a')), ['call']);
  t.ok(enclosingFunction(callNamed(tree, 'c')) === tree.functions[0]);
  t.equal(pipelineOf(tree.functions[0].body).index, 1);
});

t.test('a command runs unconditionally only at the top level, outside pipes and chains', async (t) => {
  const { text, calls } = parse('a && b; c | d; (e); f () g\nh || i');
  t.same(
    calls.filter(runsUnconditionally).map((call) => textOf(text, call)),
    ['a', 'h'],
  );
});

t.test('the innermost nodes at an offset are found', async (t) => {
  const tree = parse('f () { x=1 a "$(b) ${c}" >d; }; if e; then g; fi # h');
  const at = (needle) =>
    Object.values(nodesAt(tree, tree.text.indexOf(needle))).map((node) => node && textOf(tree.text, node));
  t.same(at('b'), ['b', 'b', undefined]);
  t.same(at('c').slice(1), ['"$(b) ${c}"', '${c}']);
  t.same([at('1')[1], at('d')[1], at('>')[1]], ['x=1', 'd', undefined]);
  t.same(at('then'), ['if e; then g; fi', undefined, undefined]);
  t.same(at('#'), [undefined, undefined, undefined]);
  t.equal(commandAt(tree, 0).kind, 'function');
});
