import { join } from 'node:path';
import t from 'tap';
import chainlint from '../../../../plugin-chainlint/index.js';

const SETTINGS = { enabled: true, strict: false, rules: {}, wrappers: [], programs: [] };
const LIBRARY = 'sure () { one; }\ntrue && guarded () { two; }\nouter () {\n\tinner () { three; }\n}\n';

/** The functions of `content`, once the plugin has read lib.sh for a script. */
function functionsAfter(folder: string, content: string) {
  const plugin = chainlint(SETTINGS);
  plugin.inspect({ path: join(folder, 't0001-x.sh'), content: Buffer.from('. ./lib.sh\n') }, []);
  return plugin.functions({ path: join(folder, 'lib.sh'), content: Buffer.from(content) });
}

t.test('a function is certain only if it is defined unconditionally', async (t) => {
  const functions = functionsAfter(t.testdir({ 'lib.sh': LIBRARY }), LIBRARY);
  t.same(
    functions.map(({ name, certain, names }) => [name, certain, names]),
    [
      ['sure', true, ['one']],
      ['guarded', false, ['two']],
      ['inner', false, ['three']],
      ['outer', true, ['inner', 'three']],
    ],
  );
});

t.test('the functions are those of the content that is given, even if lint has read another', async (t) => {
  const [first] = functionsAfter(t.testdir({ 'lib.sh': LIBRARY }), LIBRARY.replace('one', 'new'));
  t.equal(first.body.toString(), '{ new; }');
});

t.test('a wanted function is found however it is defined, and not where it is only called', async (t) => {
  const found = (text: string) =>
    chainlint(SETTINGS)
      .functions({ path: 'lib.sh', content: Buffer.from(text) }, ['test_done', 'a+b'])
      .map(({ name }) => name);
  t.same(
    ['test_done() { :; }', 'test_done  () (:)', 'function test_done { :; }', 'a+b () { :; }', 'test_done'].map(found),
    [['test_done'], ['test_done'], ['test_done'], ['a+b'], []],
  );
});
