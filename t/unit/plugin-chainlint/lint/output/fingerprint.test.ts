import t from 'tap';
import { lineFingerprints } from '../../../../../plugin-chainlint/lint/output/fingerprint.js';
import { sourceOf } from '../../../../../plugin-chainlint/script/source/source.js';

const of = (text, ...lines) => [...lineFingerprints(sourceOf('a.sh', Buffer.from(text)), lines).values()];

t.test("the values are those that GitHub's upload action gives", async (t) => {
  t.same(of('a\r\nb\n\tc\nd', 1, 4), ['271789c17abda88f:1', 'a23a3dc5e078b07b:1']);
});

t.test('a line keeps its fingerprint when it moves, and lines that are alike are counted', async (t) => {
  const line = `${'x'.repeat(100)}\n`;
  const [first, second] = of(line + line, 1, 2);
  t.same(of(`above\n  ${line}`, 2), [first]);
  t.equal(second, first.replace(':1', ':2'));
});
