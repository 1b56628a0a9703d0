import { execaSync } from 'execa';
import t from 'tap';
import { offsetAfter, offsetBefore } from '../../../../plugin-chainlint/script/decoded.js';
import { parseFile } from '../../../../plugin-chainlint/script/file.js';
import { byteOffset, sourceOf } from '../../../../plugin-chainlint/script/source/source.js';

const bodyOf = (written) =>
  parseFile(sourceOf('case.sh', Buffer.from(`test_expect_success t ${written}`)), []).definitions[0].body;

const BODIES = [
  ["'it'\\''s \\n'", "it's \\n"],
  ['"a \\"b\\" \\$c \\\\ \\n d\\\ne"', 'a "b" $c \\ \\n de'],
  ["$'a\\tb\\n\\x41\\101\\'\\q'", "a\tb\nAA'\\q"],
  ['a\\ b"c"\'d\'\\\ne', 'a bcde'],
  ['- <<\\EOT\n\t$a \\\\\nEOT', '\t$a \\\\\n'],
  ['- <<-\\EOT\n\t\ta\n\n\t b\\\n\tc\n\tEOT', 'a\n\n b\\\nc\n'],
  ['- <<-EOT\n\t\\$a \\" "\\\\\n\tb\\\n\tc\n\tEOT', '$a \\" "\\\nb\tc\n'],
];

t.test('a body is decoded', async (t) => {
  for (const [written, decoded] of BODIES) t.equal(bodyOf(written).text, decoded, JSON.stringify(written));
});

t.test(
  'bash decodes each body in the same way',
  { skip: execaSync('bash', ['-c', ':'], { reject: false }).failed && 'needs bash' },
  async (t) => {
    const show = 'show () { if test "$1" = -; then cat; else printf %s "$1"; fi; printf "\\0"; }';
    const { stdout } = execaSync('bash', ['-c', [show, ...BODIES.map(([written]) => `show ${written}`)].join('\n')]);
    t.same(
      stdout.split('\0').slice(0, -1),
      BODIES.map(([, decoded]) => decoded),
    );
  },
);

t.equal(bodyOf('"a $b ${c}d $(e; f)"\'$g\'`h`').text, 'a \0 \0d \0$g\0', 'an expansion leaves a hole');

t.test('each offset maps back to the file and to the quotes around it', async (t) => {
  const written = `'a'\\''b'"$c\\$"`;
  const file = `test_expect_success t ${written}`;
  const body = bodyOf(written);
  const shift = ({ offset, quoting }) => [offset - file.indexOf(written), quoting];
  t.same(
    [0, 1, 2, 3, 4].map((at) => shift(offsetBefore(body, at))),
    [
      [1, 'single'],
      [3, 'none'],
      [6, 'single'],
      [9, 'double'],
      [11, 'double'],
    ],
  );
  t.same(
    [2, 5].map((at) => shift(offsetAfter(file, body, at))),
    [
      [6, 'single'],
      [13, 'double'],
    ],
  );
});

t.test('an offset maps to the byte on disk, past a byte-order mark and CRs', async (t) => {
  const source = sourceOf('case.sh', Buffer.from('\ufeffa\r\nb\r\n'));
  t.same([source.text, [0, 1, 2, 3, 4].map((offset) => byteOffset(source, offset))], ['a\nb\n', [3, 4, 6, 7, 9]]);
});
