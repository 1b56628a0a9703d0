import t from 'tap';
import { parseFile } from '../../../../plugin-chainlint/script/file.js';
import { SourcedFiles } from '../../../../plugin-chainlint/script/scope.js';
import { sourceOf } from '../../../../plugin-chainlint/script/source/source.js';
import { functionsAround, mayCompleteName, referencesTo } from '../../../../plugin-chainlint/script/symbols/calls.js';
import {
  definitionsIn,
  definitionsOf,
  isDefined,
  mayBeComputed,
} from '../../../../plugin-chainlint/script/symbols/definitions.js';
import { occurrencesOf } from '../../../../plugin-chainlint/script/symbols/occurrences.js';

const fileOf = (text, path = 'case.sh') => parseFile(sourceOf(path, Buffer.from(text)), []);
const scopeOf = (text, path?) => new SourcedFiles([]).scopeOf(fileOf(text, path));
const kindsOf = (text) => occurrencesOf(fileOf(text), 'x').map(({ kind }) => kind);

const OCCURRENCES = {
  'x () { x; }': ['function', 'call'],
  'function x { "x" && \\x; }': ['function', 'call', 'call'],
  'x=1 a && export x=2 && for x in x; do x+=3; done': ['assignment', 'assignment', 'assignment', 'text', 'assignment'],
  'a $x "${#x}" ${x:-x} $(x)': ['expansion', 'expansion', 'expansion', 'text', 'call'],
  "a x=1 '$x' >x && x-y && eval 'x'": ['text', 'text', 'text', 'text', 'text'],
  'cat <<E\nx\nE': ['text'],
  "test_description='x'\n# x\na # x\ntest_expect_success x 'a # x'": [],
};

t.test('an occurrence is classified by the syntax tree', async (t) => {
  for (const [text, kinds] of Object.entries(OCCURRENCES)) t.same(kindsOf(text), kinds, text);
});

t.test('occurrences are found in test bodies with any quoting', async (t) => {
  t.same(kindsOf(`test_expect_success t 'a '\\''b'\\'' && x () { x=1; } && x'`), ['function', 'assignment', 'call']);
  t.same(kindsOf('test_expect_success t - <<-\\E\n\ta &&\n\tx $x\n\tE\n'), ['call', 'expansion']);
  const inBody = occurrencesOf(fileOf('test_expect_success t "a $x \\$x"'), 'x').map(({ code }) => !!code.definition);
  t.same(inBody, [false, true], 'an unescaped expansion in double quotes belongs to the file');
});

t.test('definitions are found in the file, in bodies and in strings', async (t) => {
  const file = fileOf(`
    a () { lib::b() { :; }; }
    # commented () { :; }
    test_expect_success 'title ()' 'function c { :; } # trailing ()'
    eval 'd () { :; }' "is_$kind () { :; }"
    printf '%s_stub () { :; }' e
    list=()`);
  t.same(
    definitionsIn(file).map(({ name, node, code }) => [name, node !== undefined, code.definition !== undefined]),
    [
      ['a', true, false],
      ['lib::b', true, false],
      ['c', true, true],
      ['d', false, false],
      ['is_\0', false, false],
      ['\0_stub', false, false],
    ],
  );
});

t.test('a computed name may define the names that match it', async (t) => {
  const scope = scopeOf('eval "is_${kind} () { :; }"');
  t.same([mayBeComputed(scope, 'is_a'), mayBeComputed(scope, 'has_a'), isDefined(scope, 'is_a')], [true, false, false]);
});

t.test('redefinitions are listed in the order that the shell reads them', async (t) => {
  const folder = t.testdir({ 'lib.sh': 'f () { two; }' });
  const script = `f () { one; }\n. ./lib.sh\na || f () { three; }\ntest_expect_success t 'a && f () { four; }'`;
  t.same(
    definitionsOf(scopeOf(script, `${folder}/t.sh`), 'f').map(({ code, node, certain }) => [
      code.tree.text.slice(node.body.start, node.body.end),
      certain,
    ]),
    [
      ['{ one; }', true],
      ['{ two; }', true],
      ['{ three; }', false],
      ['{ four; }', true],
    ],
  );
});

t.test('a reference is a call, or the whole name as text', async (t) => {
  const file = fileOf('f () { :; }; f; test_must_fail f; ${cmd:-f}; f=1; a $f dir/f f.txt -f f-g');
  t.same(
    referencesTo(file, 'f').map(({ kind }) => kind),
    ['call', 'text', 'text'],
  );
});

t.test('a reference knows the functions around it', async (t) => {
  const file = fileOf('a () { b () { echo "$(f)"; }; }\nc () { sh <<E; }\nf\nE\nf');
  t.same(
    referencesTo(file, 'f').map((each) => functionsAround(each).map(({ name }) => file.tree.text[name.start])),
    [['b', 'a'], ['c'], []],
  );
});

t.test('an expansion may complete a name', async (t) => {
  const file = fileOf('check_$kind; test_$x\n# other_$kind\ntest_expect_success t "run_\\$kind"');
  const names = ['check_a', 'run_a', 'test_a', 'other_a'];
  t.same(
    names.filter((name) => mayCompleteName(file, name)),
    ['check_a', 'run_a'],
  );
});

t.test('results stay the same after many names have been looked up', async (t) => {
  const file = fileOf('a-b && xa-b\n# a-b\na-b');
  for (let index = 0; index < 300; index++) occurrencesOf(file, `name${index}`);
  t.same(
    occurrencesOf(file, 'a-b').map(({ at }) => at),
    [0, 18],
  );
});
