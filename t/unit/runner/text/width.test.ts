import { stripVTControlCharacters } from 'node:util';
import t from 'tap';
import { widthOf } from '../../../../runner/text/width.js';
import { wrap, wrapCommand } from '../../../../runner/text/wrap.js';

t.test('widthOf counts the columns that a terminal uses', async (t) => {
  const widths = { abc: 3, 'e\u0301': 1, 日本: 4, '👍': 2, 'a\u200bb': 2, '\x1b[31m✓ a\x1b[0m': 3, '\ta': 9 };
  for (const [text, width] of Object.entries(widths)) t.equal(widthOf(text), width, JSON.stringify(text));
});

t.test('wrap breaks between words, and keeps a long word whole', async (t) => {
  const path = '/a/path/that/is/wider/than/the/line';
  t.same(wrap(`one two three four five ${path} six`, 16), ['one two three', 'four five', path, 'six']);
  t.same(wrap('1234567890123456 next word', 16), ['1234567890123456', 'next word']);
  t.same(wrap('  indented text that is long', 16), ['  indented text', 'that is long']);
});

t.test('wrap gives a combining accent no column', async (t) => {
  const line = `${'e\u0301'.repeat(10)} abcde`;
  t.same(wrap(line, 16), [line]);
});

t.test('wrap continues a colour on the next row', async (t) => {
  const rows = wrap('\x1b[31mone two three four five\x1b[39m', 16);
  t.same(
    rows.map((row) => stripVTControlCharacters(row).trimEnd()),
    ['one two three', 'four five'],
  );
  t.match(rows[1], /^\x1b\[31m/);
});

t.test('wrapCommand never breaks inside quotes', async (t) => {
  t.same(wrapCommand("shtest 'a b c d e f g h i.sh' --run=1", 20), [
    'shtest \\',
    "'a b c d e f g h i.sh' \\",
    '--run=1',
  ]);
});
