import xterm from '@xterm/headless';
import t from 'tap';
import { inspect, scriptOf } from '../../cases.js';

const caretOf = (script, colour = false) => {
  const inspection = inspect(script);
  return inspection.explain(inspection.findings).caret(colour);
};

t.equal(
  caretOf("test_expect_success 'sorts' '\n\tsort in >actual\n\ttest_cmp expect actual\n'\n"),
  `case.sh:2:16: error: missing '&&' [broken-chain]
 1 | test_expect_success 'sorts' '
 2 |     sort in >actual
   |     ~~~~~~~~~~~~~~~^
 3 |     test_cmp expect actual
   = test: sorts
   = help: if this command fails, the test goes on and can still pass; add '&&' after it

`,
  'a finding has its place, the lines around it, an underline and advice',
);

t.test('on a terminal the caret is under the position of the finding', async (t) => {
  for (const before of ['\t\ta\tb', 'echo 日本語', 'echo e\u0301é', 'echo \x1b[2J', `echo ${'長'.repeat(500)}`]) {
    const terminal = new xterm.Terminal({ cols: 300, convertEol: true, allowProposedApi: true });
    await new Promise((resolve) => terminal.write(caretOf(scriptOf(`${before}; b`), true), resolve));
    const row = (y) => Array.from({ length: 300 }, (_, x) => terminal.buffer.active.getLine(y).getCell(x).getChars());
    t.equal(row(2)[row(3).indexOf('^')], ';', JSON.stringify(before.slice(0, 12)));
  }
});

t.test('colour is used only when asked for', async (t) => {
  t.match(caretOf(scriptOf('a; b'), true), '\x1b[31m');
  t.notMatch(caretOf(scriptOf('echo \x1b[31m; b')), '\x1b');
});
