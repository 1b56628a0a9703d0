import { join } from 'node:path';
import t from 'tap';
import { redactorFor } from '../../../../../runner/report/redaction/redactor.js';
import { ScriptEvents } from '../../../../../runner/report/redaction/script-events.js';
import {
  isSecretName,
  isSecretVariable,
  mayBeSecret,
  secretUses,
  variablesToWatch,
} from '../../../../../runner/report/redaction/variables.js';
import { Capture } from '../../../../../runner/script/output/capture.js';
import { quote } from '../../../../../runner/text/quote.js';

let scripts = 0;

function knowing(variables, script = `missing-${++scripts}.sh`) {
  const redactor = redactorFor(script);
  for (const [name, value] of Object.entries(variables)) redactor.addVariable(name, value);
  return redactor;
}

const TOKEN = 'q7Zk41xW0pLm82RrT5vB';

t.test('a name looks secret if it has a word such as password, token or key', async (t) => {
  const secret = 'PGPASSWORD MYSQL_PWD DB_PASS APIKEY GPG_PASSPHRASE SSHPASS apiKey npm_token KEY SECRET2'.split(' ');
  const other =
    'PWD OLDPWD MONKEY KEYBOARD BYPASS GIT_ASKPASS GIT_AUTHOR_NAME PATH tokenizer token_count passed key'.split(' ');
  t.same([...secret, ...other].filter(isSecretName), secret);
  t.same(
    variablesToWatch(secretUses([...secret, ...other].map((name) => `echo "$${name}"`).join('\n'))).map(
      ({ name }) => name,
    ),
    secret,
  );
});

t.test('a path is not a secret, but a key that starts with a slash is', async (t) => {
  t.notOk(isSecretVariable('SSH_KEY', '/home/me/.ssh/id_rsa'));
  t.ok(isSecretVariable('AWS_KEY', '/K7MDENG/bPxRfiCY+z'));
  t.notOk(mayBeSecret('SEARCH', '/opt/tool/bin:/usr/bin'));
  t.notOk(mayBeSecret('TERM', 'xterm-256color'));
  t.ok(mayBeSecret('HOOK', 'https://example.invalid/T0123/B0456'));
});

t.test('a secret is hidden when it is quoted, encoded, cut or wrapped', async (t) => {
  const value = `a'b"c\\d $é/9x8y7z`;
  const redactor = knowing({ A_TOKEN: value, B_TOKEN: TOKEN });
  t.equal(redactor.text(quote(value)), "'***'");
  t.equal(redactor.text(JSON.stringify(value)), '"***"');
  t.equal(redactor.text(`?t=${encodeURIComponent(value).replace("'", '%27')}`), '?t=***');
  t.equal(redactor.text(`<${TOKEN.slice(3, 11)}>`), '<***>');
  t.equal(redactor.text(TOKEN.replace(/.{5}/g, '$&\n')), '***\n***\n***\n***\n');
  t.match(redactor.text(Buffer.from(`user:${TOKEN}`).toString('base64')), /^dXNlcjp.\*\*\*.{0,4}$/);
});

t.test('each line of a secret of several lines is hidden on its own', async (t) => {
  const redactor = knowing({ KEY: 'first-line-0123\nab12cd\nthird-line-4567' });
  t.equal(redactor.text('+first-line-0123\n+ab12cd\n+third-line-4567\n'), '+***\n+***\n+***\n');
});

t.test('at most three characters of a secret remain where long output is cut', async (t) => {
  const redactor = knowing({ A_TOKEN: TOKEN });
  for (let inside = 1; inside < TOKEN.length; inside++) {
    const capture = new Capture();
    capture.add(
      Buffer.from(`${'-'.repeat(8192 - inside)}${TOKEN}${'-'.repeat(99)}${TOKEN}${'-'.repeat(16_384 - inside)}`),
    );
    t.notMatch(redactor.text(capture.text()).replace(/\[.*\]/, ''), /\w{4}/);
  }
});

t.test('a short value is hidden only after the name of its variable', async (t) => {
  t.equal(knowing({ SORT_KEY: 'test' }).text('test_expect SORT_KEY=test PASS=3'), 'test_expect SORT_KEY=*** PASS=3');
});

t.test('a password is hidden in a URL or an assignment, even if no variable has it', async (t) => {
  t.equal(knowing({}).text('http://me:p@ss@host:80/a --password=0123456789'), 'http://me:***@host:80/a --password=***');
});

t.test("text in the suite's files is not a secret, unless the file holds settings", async (t) => {
  const dir = t.testdir({ 's.sh': 'echo in-the-script', 'lib.sh': 'echo in-a-helper', '.env': 'C_KEY=in-settings' });
  const redactor = knowing({ A_KEY: 'in-the-script', B_KEY: 'in-a-helper', C_KEY: 'in-settings' }, join(dir, 's.sh'));
  redactor.prepare(Buffer.from(''), [join(dir, 'lib.sh'), join(dir, '.env')], {});
  t.equal(redactor.text('in-the-script, in-a-helper, in-settings'), 'in-the-script, in-a-helper, ***');
});

t.test('every field of an event is redacted, even a new one, but a location is not', async (t) => {
  const event = { at: { file: TOKEN, line: 1 }, added: [{ deep: TOKEN }], render: () => TOKEN };
  const { render, ...rest } = knowing({ A_TOKEN: TOKEN }).data(event);
  t.same(rest, { at: { file: TOKEN, line: 1 }, added: [{ deep: '***' }] });
  t.equal(render(), '***');
});

t.test('a secret is hidden wherever the output is split into chunks', async (t) => {
  const printed = Buffer.from(`is ${TOKEN} and ${TOKEN}`);
  for (let at = 0; at <= printed.length; at++) {
    let shown = '';
    const show = ({ bytes = '' }) => (shown += bytes);
    const events = new ScriptEvents({ index: 0, path: 's.sh' }, knowing({ A_TOKEN: TOKEN }), show, () => {}, false);
    events.output(printed.subarray(0, at), 'reports');
    events.output(printed.subarray(at), 'reports');
    events.emit({ kind: 'script-end', ms: 0 });
    t.equal(shown, 'is *** and ***');
  }
});

t.test('a repetitive secret of 100 KB is hidden in a megabyte of the same text', async (t) => {
  t.equal(knowing({ A_TOKEN: 'ab'.repeat(50_000) }).text(`<${'ab'.repeat(500_000)}>`), '<***>');
});
