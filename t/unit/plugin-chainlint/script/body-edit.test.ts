import t from 'tap';
import { inspect } from '../cases.js';

/** Returns what an edit means for the first test: its new body, `overflows`, `unknown value` or `outside`. */
function edit(before, after, running) {
  const settings = { wrappers: ['check'] };
  const old = inspect(before, settings);
  const found = old.bodyEdit(old.definitions[0], Buffer.from(after), inspect(after, settings).definitions);
  if (found?.kind !== 'body') return found?.kind ?? 'outside';
  return found.expand(Buffer.from(running))?.toString() ?? 'unknown value';
}

const test = (body) => `test_expect_success title ${body}\ntest_done\n`;

t.test('an edited body is expanded with the values of its first run', async (t) => {
  const cases = [
    [`'a'`, `'é '\\''b'\\'' c'`, 'a', "é 'b' c"],
    [`"f $1 && g \\$x $(h)"`, `"g $(h) $1 $1"`, 'f a b && g $x 7', 'g 7 a b a b'],
    [`- <<-EOT\n\tf $x\n\tEOT`, `- <<-EOT\n\tg $x\n\th\n\tEOT`, '\nf 1\n', '\ng 1\nh\n'],
    [`"f $a $b; g $c"`, `"h $c"`, 'f 1 2 3; g 4', 'h 4'],
  ];
  for (const [before, after, running, expected] of cases) t.equal(edit(test(before), test(after), running), expected);
  t.equal(edit(`check title 'f x'`, `check title 'g x'`, '(cd d && f x)'), '(cd d && g x)', "a wrapper's text is kept");
});

t.test('a value that cannot be known is not guessed', async (t) => {
  const cases = {
    'a new expansion': [`"f $a"`, `"f $a $b"`, 'f 1'],
    'an ambiguous boundary': [`"f $a $b"`, `"f $b"`, 'f 1 2 3'],
    'one expansion with two values': [`"f $(n); g $(n)"`, `"f $(n)"`, 'f 1; g 2'],
    'a body that does not match its definition': [`'f'`, `'g'`, 'f f'],
  };
  for (const [name, [before, after, running]] of Object.entries(cases))
    t.equal(edit(test(before), test(after), running), 'unknown value', name);
});

t.test('an edit is told apart from one that reaches outside the body', async (t) => {
  t.equal(edit(test(`'a'`), `x=1\n${test(`'a'`)}`, 'a'), 'outside');
  t.equal(edit(test(`'a'`), `${test(`'b'`)}x=1\n`, 'a'), 'outside');
  t.equal(edit(test(`'a'`), test(`'a'\nx=1; test_expect_success other 'b'`), 'a'), 'overflows');
  t.equal(edit(test(`'\na\n'`), test(`'\na # it's\n'`), '\na\n'), 'overflows');
});

t.test('only a definition in a loop, in a function or of a wrapper may make several tests', async (t) => {
  const script = `if a; then test_expect_success "$x" b; fi
    for x in 1; do if a; then test_expect_success c d; fi; done
    f () { test_expect_success e g; }
    check h i`;
  const { definitions, mayRepeat } = inspect(script, { wrappers: ['check'] });
  t.same(definitions.map(mayRepeat), [false, true, true, true]);
});
