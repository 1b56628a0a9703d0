import xterm from '@xterm/headless';
import fc from 'fast-check';
import { setTimeout as sleep } from 'node:timers/promises';
import { stripVTControlCharacters } from 'node:util';
import stringWidth from 'string-width';
import t from 'tap';
import { widthOf } from '../../../../runner/text/width.js';
import { progressLines, timeLeft } from '../../../../runner/report/terminal/progress.js';
import { Screen } from '../../../../runner/report/terminal/screen.js';
import { createStyle } from '../../../../runner/report/terminal/style.js';
import { Tally } from '../../../../runner/report/terminal/tally.js';
import { terminalReporter } from '../../../../runner/report/terminal/reporter.js';
import { awkwardScripts, awkwardText, eventsOf, everyField, fail, pass, play, skip, todo } from './runs.js';

const plain = { colour: false, live: false, quiet: false, columns: () => 80, rows: () => 24 };

function textOf(events, options = {}) {
  let text = '';
  play(terminalReporter({ ...plain, out: (more) => (text += more), ...options }), events);
  return text;
}

t.test('a single script lists its tests, shows a failure in full, and sums up', async (t) => {
  const steps = [pass('set up', 1200), fail('sorts', everyField), skip('colours', 'missing TTY'), todo('long names')];
  t.same(textOf(eventsOf([{ path: 't/a.sh', steps }], { rerun: 'shtest --failed' })).split('\n'), [
    ' ✓ 1 set up 1.2s',
    '',
    ' FAIL  t/a.sh › 2 sorts',
    "   missing '&&' [broken-chain]",
    '   test    t/a.sh:10:20',
    '   9  |',
    "   10 | \tsort in ?!LINT: missing '&&'?!",
    '   command test_cmp "a b" \\',
    '           \tc',
    '   at      t/a.sh:11:2',
    '   status  1',
    '   output',
    '   │ ',
    '   │ ok 9',
    '   │ \\x1b[31mred\\x00',
    '   trash   t/trash directory.a',
    '   rerun   shtest t/a.sh',
    '   fix     shtest lint --fix t/a.sh',
    '',
    ' ↓ 3 colours (skipped: missing TTY)',
    ' ○ 4 long names (known breakage)',
    '',
    ' Slowest   1.2s t/a.sh › 1 set up',
    '  Failed  ✗ t/a.sh › 2 sorts',
    '',
    '   Tests  1 failed · 1 passed · 1 skipped · 1 known breakage (4)',
    '    Time  2.5s',
    '   Rerun  shtest --failed',
    '',
  ]);
});

const explained = {
  message: 'a command failed',
  command: { text: 'check actual', at: { file: 'a.sh', line: 31, column: 2 } },
  status: 1,
  expanded: 'test 4 -eq 3',
  values: ['n=4'],
  stack: [
    { text: 'test "$n" -eq 3', at: { file: 'lib.sh', line: 10, column: 2 }, helper: 'check' },
    { text: 'check actual', at: { file: 'a.sh', line: 31, column: 2 } },
  ],
  files: [{ heading: 'actual (1 line)', text: 'a\n' }],
  excerpt: {
    line: 10,
    lines: [
      { line: 9, text: '\tn=4 &&' },
      { line: 10, text: '\ttest "$n" -eq 3' },
    ],
  },
};

t.test('a failure shows its source, then its values, stack and files', async (t) => {
  const lines = textOf(eventsOf([{ path: 'a.sh', steps: [fail('counts', explained)] }])).split('\n');
  t.same(lines.slice(1, lines.indexOf('')), [
    '   a command failed',
    '   at      lib.sh:10:2 in check',
    '      9 | n=4 &&',
    '   > 10 | test "$n" -eq 3',
    '   ran     test 4 -eq 3',
    '   values  n=4',
    '   status  1',
    '   stack   lib.sh:10:2 in check  test "$n" -eq 3',
    '           a.sh:31:2  check actual',
    '   file    actual (1 line)',
    '   │ a',
  ]);
});

t.test('in a window, long lines break between words, and a command can still be pasted', async (t) => {
  const long = Array.from({ length: 30 }, (_, index) => `word${index}`).join(' ');
  const excerpt = { line: 1, lines: [{ line: 1, text: long }] };
  const rerun = `shtest ${long} 'a b c d e f g h'`;
  const diagnostics = { ...explained, message: long, expanded: long, values: [long], output: long, excerpt, rerun };
  const events = eventsOf([{ path: 'a.sh', steps: [pass(long), fail(long, diagnostics)] }]);
  const text = stripVTControlCharacters(textOf(events, { wraps: true, colour: true, columns: () => 50 }));
  t.same(
    text.split('\n').filter((line) => stringWidth(line) > 50),
    [],
  );
  t.same(text.match(/word\d*/g).join(' '), Array(9).fill(long).join(' '));
  t.equal(/rerun +((?:.*\\\n)*.*)/.exec(text)[1].replace(/\\\n +/g, ''), rerun);
});

const several = [
  { path: 'a.sh', steps: [pass('x')] },
  { path: 'b.sh', steps: [fail('y')] },
  { path: 'c.sh', skipped: 'no svn' },
  { path: 'd.sh', started: false },
];

t.test('several scripts get a line each; quiet keeps only those that failed', async (t) => {
  const scriptLines = (options) => textOf(eventsOf(several), options).match(/^ . \w\.sh {2}.*/gm);
  t.same(scriptLines({}), [' ✓ a.sh  1 passed · 1.3s', ' ✗ b.sh  1 failed · 1.3s', ' ↓ c.sh  skipped: no svn · 1.3s']);
  t.same(scriptLines({ quiet: true, ascii: true }), [' x b.sh  1 failed | 1.3s']);
  t.match(
    textOf(eventsOf(several, { stopped: '--bail' })),
    /Scripts {2}1 failed · 1 passed · 1 skipped · 1 not started \(4\)[^]*Stopped {2}--bail/,
  );
});

t.test('a finding is shown in the caret format, with no control codes except colours', async (t) => {
  const caret = (colour) => `${colour ? '\x1b[31m' : ''}a.sh:1:2: error\x1b[2J\n`;
  const text = textOf(eventsOf([{ path: 'a.sh', steps: [fail('x', { ...everyField, caret })] }]), { colour: true });
  t.match(text, '\x1b[31ma.sh:1:2: error\\x1b[2J');
  t.notMatch(text, '?!LINT');
});

t.test("the hunks of a diff in a failure's output are coloured, and nothing around them", async (t) => {
  const coloured = (...lines) => {
    const text = textOf(
      eventsOf([{ path: 'a.sh', steps: [fail('x', { message: 'it failed', output: lines.join('\n') })] }]),
      { colour: true },
    );
    return [...text.matchAll(/│\S* \x1b\[(\d+)m(.*)\x1b/g)].map(
      ([, code, line]) => `${{ 31: 'red', 32: 'green', 36: 'cyan' }[code]} ${stripVTControlCharacters(line)}`,
    );
  };
  t.same(
    coloured(
      '+ trace',
      '--- expect',
      '+++ actual',
      '@@ -1,2 +1,2 @@',
      ' same',
      '-old',
      '+new',
      '-rw-r--r--',
      '+ trace',
    ),
    ['cyan @@ -1,2 +1,2 @@', 'red -old', 'green +new'],
  );
  t.same(coloured('@@ -1 +1 @@', '--- old', '\\ No newline at end of file', '+new', '--- expect'), [
    'cyan @@ -1 +1 @@',
    'red --- old',
    'green +new',
  ]);
  t.same(coloured('@@ -1,9 +0,0 @@', '-old', 'cut short', '-rw-r--r--'), ['cyan @@ -1,9 +0,0 @@', 'red -old']);
});

const diffOf = (removed, added) => `@@ -1 +1 @@\n-${removed}\n+${added}\n`;
const failing = (title, output) => fail(title, { command: { text: 'test_cmp expect actual' }, output });

t.test('a diff shows trailing spaces, tabs and CRs, and highlights the changed words', async (t) => {
  const shown = (output, options) => textOf(eventsOf([{ path: 'a.sh', steps: [failing('x', output)] }]), options);
  t.match(shown(diffOf('one two  ', 'one\ttwo\r')), '│ -one two··\n   │ +one→two\\x0d\n');
  t.match(shown(diffOf('a ', 'a\t'), { ascii: true }), '| -a\\x20\n   | +a\\t\n');
  const coloured = shown(diffOf('no such file here', 'no such folder here'), { colour: true });
  t.same(coloured.match(/(?<=\x1b\[7m)\w+(?=\x1b\[27m)/g), ['file', 'folder']);
});

t.test('failures with the same cause show their details once', async (t) => {
  const steps = [
    failing('first', diffOf('error: no a', 'fatal: no a')),
    failing('second', diffOf('error: no b', 'fatal: no b')),
    failing('third', diffOf('x 1', 'x 2')),
    failing('fourth', diffOf('y 1', 'y 2')),
  ];
  t.same(textOf(eventsOf([{ path: 'a.sh', steps }])).match(/^ FAIL .*|\+[a-z].*/gm), [
    ' FAIL  a.sh › 1 first',
    '+fatal: no a',
    ' FAIL  a.sh › 2 second (same cause as a.sh › 1)',
    ' FAIL  a.sh › 3 third',
    '+x 2',
    ' FAIL  a.sh › 4 fourth',
    '+y 2',
  ]);
});

t.test('a selected test shows its details even if its set-up failed in the same way', async (t) => {
  const failure = (title, setUp) => ({ ...failing(title, diffOf('error', 'fatal')), setUp });
  const steps = [failure('first', true), failure('second', true), failure('selected', false)];
  t.same(textOf(eventsOf([{ path: 'a.sh', steps }])).match(/^ FAIL .*|\+[a-z].*/gm), [
    ' FAIL  a.sh › 1 first',
    '+fatal',
    ' FAIL  a.sh › 2 second (same cause as a.sh › 1)',
    ' FAIL  a.sh › 3 selected',
    '+fatal',
  ]);
});

t.test('long output shows its last lines, and how to see the rest', async (t) => {
  const output = Array.from({ length: 200 }, (_, index) => `line ${index + 1}`).join('\n');
  const text = textOf(eventsOf([{ path: 'a.sh', steps: [fail('x', { output, rerun: 'shtest -v a.sh' })] }]));
  t.match(text, '│ [earlier lines not shown; the rerun command below shows all output]\n   │ line 151\n');
  t.equal(text.match(/│ line/g).length, 50);
});

t.test('the tests that --run leaves out get one line', async (t) => {
  const steps = [skip('a', '--run'), pass('b'), skip('c', '--run')];
  t.match(textOf(eventsOf([{ path: 'a.sh', steps }])), /^ ✓ 2 b\n ↓ 2 tests left out by --run\n\n/);
});

t.test('output that is cut anywhere comes out in whole lines, under the name of its script', async (t) => {
  const bytes = [...Buffer.from('é1\r\nlast')].map((byte) => ({ output: [byte] }));
  const text = textOf(
    eventsOf(
      [
        { path: 'a.sh', steps: bytes },
        { path: 'b.sh', steps: [{ output: 'other\n' }] },
      ],
      { turns: [0, 0, 1, 1] },
    ),
  );
  t.match(text, /^output of b.sh:\nother\noutput of a.sh:\né1\nlast\n/);
});

t.test("users' control characters never reach the terminal", async (t) => {
  const clean = (scripts, output) => {
    const events = eventsOf(
      scripts.map((script) => ({ ...script, steps: [{ output: `${output}.` }, ...script.steps] })),
      { stopped: output, rerun: output },
    );
    return !/[\0-\x08\x0b-\x1f\x7f-\x9f]/.test(textOf(events));
  };
  t.doesNotThrow(() => fc.assert(fc.property(awkwardScripts, awkwardText, clean), { seed: 5, numRuns: 100 }));
});

function tallyOf(expected, running) {
  const tally = new Tally(
    expected.map((expectedMs, index) => ({ index, path: `t/長い名前の試験/t000${index}-\tlong-name.sh`, expectedMs })),
    0,
  );
  for (const script of tally.planned.slice(0, running)) tally.start(script, 0);
  return tally;
}

t.test('the time left is the work shared among the jobs, or the longest script', async (t) => {
  t.equal(timeLeft(tallyOf([4000, 4000, 4000, 4000], 2), 1000), 7000);
  t.equal(timeLeft(tallyOf([60_000, 1000, 1000], 2), 1000), 59_000);
  const between = tallyOf([4000, 4000, 4000, 4000], 2);
  between.end(between.planned[0], 4000);
  t.equal(timeLeft(between, 4000), 4000);
  const fresh = tallyOf([undefined, undefined, undefined], 1);
  t.equal(timeLeft(fresh, 1000), undefined);
  fresh.end(fresh.planned[0], 3000);
  t.equal(timeLeft(fresh, 3000), 6000);
});

t.test('progress fits any window, and the count of failures is dropped last', async (t) => {
  const tally = tallyOf(Array(30).fill(9000), 12);
  tally.add(tally.planned[0], fail('x'));
  const draw = (columns, rows) => progressLines(tally, 1000, { columns, rows }, createStyle(true, false));
  const windows = Array.from({ length: 100 }, (_, index) => [index + 1, ((index * 7) % 30) + 1]);
  t.same(
    windows.filter(
      ([columns, rows]) =>
        draw(columns, rows).length >= rows ||
        draw(columns, rows).some((line) => widthOf(stripVTControlCharacters(line)) >= columns),
    ),
    [],
  );
  t.equal(stripVTControlCharacters(draw(12, 4).join()), ' 1 failed');
  t.match(stripVTControlCharacters(draw(80, 24).at(-1)), /^ ━*─+ 0\/30 · 1 failed · 0 passed · 1s · ~22s left$/);
});

t.test('the footer is never erased from the top left corner, where tmux would keep it in the scrollback', async (t) => {
  const terminal = new xterm.Terminal({ cols: 30, rows: 8, convertEol: true, allowProposedApi: true });
  const { active } = terminal.buffer;
  const fromCorner = [];
  terminal.parser.registerCsiHandler({ final: 'J' }, () => {
    fromCorner.push(active.cursorX === 0 && active.cursorY === 0);
    return false;
  });
  const screen = new Screen((text) => terminal.write(text));
  screen.draw(['first', 'second']);
  terminal.write('typed');
  screen.draw(['third']);
  screen.draw([]);
  await new Promise((resolve) => terminal.write('', resolve));
  t.same(fromCorner, [false, false]);
  t.same(
    [0, 1, 2].map((row) => active.getLine(row).translateToString(true)),
    ['', '', ''],
  );
  t.same([active.cursorX, active.cursorY], [0, 0]);
});

t.test('a live run leaves on the screen what a plain one prints in a small window', async (t) => {
  const terminal = new xterm.Terminal({ cols: 30, rows: 8, convertEol: true, allowProposedApi: true });
  const screen = async () => {
    await new Promise((resolve) => terminal.write('', resolve));
    const rows = Array.from({ length: terminal.buffer.active.length }, (_, index) =>
      terminal.buffer.active.getLine(index),
    );
    return rows
      .map((row) => (row.isWrapped ? '' : '\n') + row.translateToString(true))
      .join('')
      .slice(1)
      .trimEnd();
  };
  const reporter = terminalReporter({
    ...plain,
    out: (text) => terminal.write(text),
    colour: true,
    live: true,
    columns: () => terminal.cols,
    rows: () => terminal.rows,
  });
  const events = eventsOf(several, { turns: [0, 1, 1] });
  play(reporter, events.slice(0, 4));
  await sleep(100);
  t.match(await screen(), /FAIL {2}b.sh › 1 y\n {3}it failed\n\n ❯ a.sh\n ❯ b.sh\n ─+ 0\/4 · 1 failed/);
  play(reporter, events.slice(4));
  t.equal(await screen(), textOf(events).trimEnd());
});
