import t from 'tap';
import { bytesOf, readable } from '../../../../runner/text/bytes.js';
import { encodingProblem } from '../../../../runner/text/encoding.js';
import { oneLine, visible } from '../../../../runner/text/visible.js';

t.test('encodingProblem names what a shell cannot read', async (t) => {
  const cases = [
    ['echo a\n', undefined],
    ['echo a\necho b\nprintf "c\r\n"\necho d\n', undefined],
    ['\xff\xfee\0', 'UTF-16'],
    ['e\0c\0h\0o\0', 'UTF-16'],
    ['\0e\0c\0h\0o\0 ', 'UTF-16'],
    ['\xff\xfe\0\0', 'UTF-32'],
    ['\xef\xbb\xbfecho a\n', 'BOM'],
    ['echo a\r\necho b\n', 'CRLF'],
    ['echo a\recho b\r', 'CR'],
  ];
  for (const [bytes, problem] of cases) t.equal(encodingProblem(bytes), problem, JSON.stringify(bytes));
});

t.test('a byte string is read as UTF-8 if it is valid, and otherwise as Latin-1', async (t) => {
  t.equal(bytesOf('café'), 'caf\xc3\xa9');
  t.equal(readable('caf\xc3\xa9'), 'café');
  t.equal(readable('caf\xe9'), 'café');
});

t.test('visible escapes control characters and those that reverse the direction of text', async (t) => {
  t.equal(visible('a\x1b[2J\r\u0085\u202e\u2066\té'), 'a\\x1b[2J\\x0d\\u0085\\u202e\\u2066\té');
  t.equal(oneLine('a\n  b\r\n'), 'a b');
});
