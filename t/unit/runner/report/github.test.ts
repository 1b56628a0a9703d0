import { readFileSync } from 'node:fs';
import t from 'tap';
import { githubReporter } from '../../../../runner/report/github.js';
import { eventsOf, everyField, fail, pass, play, todo } from './runs.js';

function annotate(scripts) {
  let written = '';
  play(
    githubReporter((text) => (written += text)),
    eventsOf(scripts),
  );
  return written;
}
const annotations = (...steps) => annotate([{ path: '/ws/t/a.sh', steps }]);
process.env.GITHUB_WORKSPACE = '/ws';
delete process.env.GITHUB_STEP_SUMMARY;
const at = { file: '/ws/t/a.sh', line: 3, column: 1 };
const command = { text: 'false', at: { file: '/ws/t/lib,1.sh', line: 5, column: 2 } };

t.test('a failure is put on its command, a finding on its own line, and the rest on the script', async (t) => {
  t.match(annotations(fail('x', { at, command })), /^::error file=t\/lib%2C1.sh,line=5,col=2,/);
  t.match(annotations(fail('x', { at, command, rule: 'broken-chain' })), /^::error file=t\/a.sh,line=3,col=1,/);
  t.equal(annotations({ warning: { message: 'mind' } }), '::warning file=t/a.sh,title=/ws/t/a.sh::mind\n');
  t.equal(annotations(pass('x'), todo('y')), '');
});

t.test("users' text cannot end a command or start another", async (t) => {
  t.equal(
    annotations(fail('a,b::c%0A\n::error', { output: '100%\r\n::add-mask::x\n' })),
    '::error file=t/a.sh,title=/ws/t/a.sh%3A 1 - a%2Cb%3A%3Ac%250A %3A%3Aerror::it failed%0Aoutput:%0A  > 100%25\\x0d%0A  > ::add-mask::x\n',
  );
});

t.test('a command starts a line, whatever a script printed before it', async (t) => {
  t.match(annotations({ output: 'no newline' }, fail('x')), /^\n::error /);
});

t.test('a long message fits, and keeps the commands, the mark in the source and the end of the output', async (t) => {
  const source = Array.from({ length: 500 }, (_, line) => ({ line, text: line === 400 ? 'b ?!LINT: x?!' : 'a && \\' }));
  for (const long of [{}, { message: 'm'.repeat(9000), command: { text: 'c\n'.repeat(9000) } }]) {
    const written = annotations(
      fail('x', { ...everyField, source, output: `${'\0😀\n'.repeat(9000)}the end`, ...long }),
    );
    const message = decodeURIComponent(written.split('::')[2].trimEnd());
    t.ok(message.length <= 4096 && message.length > 4000);
    t.match(message, /rerun: shtest t\/a\.sh\nfix: [^]*400 \| b \?!LINT[^]*> the end$/);
  }
});

t.test("each script's first failure comes before any script's second", async (t) => {
  const scripts = ['a', 'b'].map((path) => ({ path, steps: [fail('x'), fail('y')] }));
  t.same(annotate(scripts).match(/title=\w%3A \d/g), ['title=a%3A 1', 'title=b%3A 1', 'title=a%3A 2', 'title=b%3A 2']);
});

function summaryOf(t, steps) {
  const file = `${t.testdir({ summary: 'earlier' })}/summary`;
  process.env.GITHUB_STEP_SUMMARY = file;
  t.teardown(() => delete process.env.GITHUB_STEP_SUMMARY);
  annotate([{ path: 'a.sh', steps }]);
  return readFileSync(file, 'utf8');
}

t.test('the job summary is added to, and text stays text in it', async (t) => {
  t.equal(
    summaryOf(t, [pass('x'), fail('</summary>\n&', { message: 'a\n```\nb' })]),
    'earlier\n### shtest: 1 failed\n\n<details><summary>a.sh: 2 - &lt;/summary&gt; &amp;</summary>\n\n' +
      '````\na\n  ```\n  b\n````\n\n</details>\n\n',
  );
});

t.test('a job summary names every failure, and gives details while it stays under 1 MiB', async (t) => {
  const summary = summaryOf(t, Array(400).fill(fail('x', { output: 'é'.repeat(5000) })));
  t.ok(Buffer.byteLength(summary) < 2 ** 20);
  t.equal(summary.match(/a\.sh: \d+ - x/g).length, 400);
  t.match(summary, /<summary>a\.sh: 100 - x[^]*<div>a\.sh: 400 - x/);
});
