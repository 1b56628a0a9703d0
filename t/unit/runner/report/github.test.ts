import t from 'tap';
import { githubReporter } from '../../../../runner/report/github.js';
import { eventsOf, fail, pass, play, todo } from './runs.js';

function annotations(...steps) {
  let written = '';
  play(
    githubReporter((text) => (written += text)),
    eventsOf([{ path: '/ws/t/a.sh', steps }]),
  );
  return written;
}
process.env.GITHUB_WORKSPACE = '/ws';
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
