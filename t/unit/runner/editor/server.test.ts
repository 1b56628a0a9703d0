import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import t from 'tap';
import { startServer } from '../../../lsp-client.js';

const top = join(import.meta.dirname, '../../../..');
const cwd = mkdtempSync(join(tmpdir(), 'shtest lsp-'));
t.teardown(() => rmSync(cwd, { recursive: true, force: true }));
const capabilities = {
  textDocument: { documentSymbol: { hierarchicalDocumentSymbolSupport: true } },
  workspace: { didChangeWatchedFiles: { dynamicRegistration: true } },
};
const server = await startServer({ cwd, capabilities });

const test = (body, title = 'x') => `test_expect_success '${title}' '\n${body}\n'\n`;
const place = ({ start, end }) => `${start.line}:${start.character}-${end.line}:${end.character}`;
const brief = (diagnostics) => diagnostics.map(({ code, range }) => `${code} ${place(range)}`);
const WHOLE = { start: { line: 0, character: 0 }, end: { line: 1000, character: 0 } };
const write = (name, text) => {
  mkdirSync(join(cwd, name, '..'), { recursive: true });
  writeFileSync(join(cwd, name), text);
};

t.test('unsaved text gets diagnostics, which an edit or closing clears', async (t) => {
  const document = await server.open('new/t1.sh', test('\ta\n\tb'));
  t.match(document.diagnostics, [{ source: 'shtest', severity: 1, message: /^missing '&&': if this command fails/ }]);
  t.same(brief(document.diagnostics), ['broken-chain 1:1-1:2']);
  const at = document.text().indexOf('a\n') + 1;
  t.same(await document.splice(at, at, ' &&'), []);
  t.equal((await document.splice(at, at + 3, '')).length, 1);
  t.same(await document.close(), []);
  t.equal((await server.open('untitled:Untitled-1', test('a; b'))).diagnostics.length, 1);
});

t.test('columns count UTF-16 units, after a byte-order mark, with CRLF and with a lone CR', async (t) => {
  const cases = [
    [test('echo é😀 && a😀; b'), '1:12-1:16', test('echo é😀 && a😀 && b')],
    [`\ufefftest_expect_success x 'a; b'\n`, '0:24-0:26', `\ufefftest_expect_success x 'a && b'\n`],
    [test('é\nb').replaceAll('\n', '\r\n'), '1:0-1:1', test('é &&\nb').replaceAll('\n', '\r\n')],
    [`# one\r two\n${test('a\nb')}`, '3:0-3:1', `# one\r two\n${test('a &&\nb')}`],
  ];
  for (const [index, [text, range, fixed]] of cases.entries()) {
    const document = await server.open(`columns-${index}.sh`, text);
    t.same(brief(document.diagnostics), [`broken-chain ${range}`]);
    const [fix, all] = await document.actions(document.diagnostics[0].range);
    t.same([document.applied(fix), document.applied(all)], [fixed, fixed]);
  }
});

t.test('a fix has a fix-all and a disable comment beside it, and `only` chooses among them', async (t) => {
  const document = await server.open('actions.sh', test('\ta\n\tb\n\tc'));
  const { range } = document.diagnostics[1];
  const actions = await document.actions({ start: range.end, end: range.end });
  t.same(
    actions.map((action) => [action.kind, document.applied(action)]),
    [
      ['quickfix', test('\ta\n\tb &&\n\tc')],
      ['source.fixAll.shtest', test('\ta &&\n\tb &&\n\tc')],
      ['quickfix', test('\ta\n\t# chainlint-disable broken-chain\n\tb\n\tc')],
    ],
  );
  const top = { start: WHOLE.start, end: WHOLE.start };
  t.same(await document.actions(top), []);
  t.same(await document.actions(top, ['source.fixAll']), [actions[1]]);
  t.same(await document.actions(range, ['refactor']), []);
});

t.test('a disable comment silences its finding, and never splits a command or a string', async (t) => {
  const C = '# chainlint-disable broken-chain\n';
  for (const [index, text] of [
    `${C}test_expect_success x 'a; b'\n`,
    test(`${C}a \\\none; b`),
    C + test('a && \\\nb; c'),
    test(`${C}echo "one\ntwo"; b`),
    test(`a &&\n${C}b |\nc\nd`),
    test(`${C}(\na\n)\nb`),
    test(`x=$(\n${C}a\nb\n)`),
    `test_expect_success x - <<\\EOT\n${C}a # why\nb\nEOT\n`,
    `test_expect_success x "\n${C}$a\nb\n"\n`.replaceAll('\n', '\r\n'),
  ].entries()) {
    const document = await server.open(`comment-${index}.sh`, text.replace(/#.*broken-chain\r?\n/, ''));
    t.equal(document.applied((await document.actions(WHOLE)).at(-1)), text);
    t.same(await document.change({ text }), []);
  }
});

t.test("symbols are the titles of the file's own tests", async (t) => {
  write('lib-shared.sh', test('a; b', 'shared'));
  const document = await server.open('symbols.sh', `. ./lib-shared.sh\n${test('a', 'première 😀')}${test('b', '')}`);
  t.same(document.diagnostics, []);
  t.same(
    (await document.symbols()).map(({ name, range }) => `${name} ${place(range)}`),
    ['première 😀 1:0-3:1', '(no title) 4:0-6:1'],
  );
});

t.test('a file without tests gets no diagnostics, but one with an unfinished quote does', async (t) => {
  t.same((await server.open('configure.sh', 'if true; then\na &&\n')).diagnostics, []);
  const text = `${test('cat <<-EOF &&\n$(é\nEOF\nfor i in 1; do (a | "b") || return 1; done', 'some title')}test_done\n`;
  const document = await server.open('typing.sh', text);
  t.match(await document.splice(0, 0, '"'), [{ code: /syntax-error|stray-quote/ }]);
  for (let length = 0; length <= text.length; length++) {
    t.notOk((await document.change({ text: text.slice(0, length) })).find(({ code }) => !code));
    await Promise.all([document.actions(WHOLE), document.symbols()]);
  }
});

t.test('shtest.yaml is honoured as it changes, and a mistake in it is shown', async (t) => {
  const document = await server.open('configured/t1.sh', `wrap x 'a; b'\n${test('true')}`);
  const after = (yaml) => {
    write('configured/shtest.yaml', yaml);
    return document.notify('workspace/didChangeWatchedFiles', { changes: [] });
  };
  t.same(server.watched, [{ globPattern: '**/shtest.yaml' }, { globPattern: '**/shtest-suppressions.txt' }]);
  t.match(await after('wrappers: [wrap]\nrules: { broken-chain: warn }'), [{ code: 'broken-chain', severity: 2 }]);
  t.match(await after('wrapers: [wrap]'), [{ message: /shtest.yaml:1: unknown key 'wrapers'/ }]);
  t.match((await server.open('configured/t2.sh', test('true'))).diagnostics, [{ message: /unknown key/ }]);
  t.same((await server.open('configured/build.sh', 'make\n')).diagnostics, []);
});

t.test('suppressed findings are neither shown nor fixed', async (t) => {
  write('adopted/t1.sh', test('old\nb'));
  execFileSync('node', [join(top, 'dist/shtest.cjs'), 'lint', '--suppress-all', '.'], {
    cwd: join(cwd, 'adopted'),
    env: { PATH: process.env.PATH },
    stdio: 'ignore',
  });
  const document = await server.open('adopted/t1.sh', `\n${test('old\nnew\nb')}`);
  t.same(brief(document.diagnostics), ['broken-chain 3:0-3:3']);
  t.equal(document.applied((await document.actions(WHOLE, ['source']))[0]), `\n${test('old\nnew &&\nb')}`);
});

t.test('other plugins take part, and one that prints, throws or is missing does not stop the rest', async (t) => {
  write('plugged/shtest.yaml', 'plugins: [./noisy.cjs, ./no-sleep.mjs]');
  write(
    'plugged/noisy.cjs',
    `module.exports = () => ({ name: 'n', inspect() { console.log('hi'); throw Error('no') } })`,
  );
  copyFileSync(join(top, 'docs/example-plugin.js'), join(cwd, 'plugged/no-sleep.mjs'));
  const document = await server.open('plugged/t1.sh', test('a\nsleep 1 &&\nb'));
  t.match(document.diagnostics[0], { message: /^not fully checked: .*t1.sh: the plugin 'n' failed: no$/ });
  t.same(brief(document.diagnostics.slice(1)), ['broken-chain 1:0-1:1', 'no-sleep 2:0-2:7']);
  const [comment] = await document.actions(document.diagnostics[2].range);
  write('plugged/shtest.yaml', 'plugins: [./no-sleep.mjs]');
  t.same(brief(await document.change({ text: document.applied(comment) })), ['broken-chain 1:0-1:1']);
  write('plugged/shtest.yaml', 'plugins: [./gone.mjs]');
  t.match(await document.splice(0, 0, '\n'), [{ message: /cannot load the plugin/ }, { code: 'broken-chain' }]);
});

t.test("a plugin's fix is offered as a quick fix, and is a part of fixing all", async (t) => {
  write('fixing/shtest.yaml', 'plugins: [./rename.cjs]');
  write(
    'fixing/rename.cjs',
    `module.exports = () => ({ name: 'n', inspect: (script) => ({ findings: script.walk().filter((at) => at.value === 'old')
      .map((at) => ({ rule: 'r', message: 'm', at, fix: [{ replace: at, text: 'new' }] })) }) })`,
  );
  const document = await server.open('fixing/t1.sh', test('a old b'));
  t.same(brief(document.diagnostics), ['r 1:2-1:5']);
  const [fix, all] = await document.actions(document.diagnostics[0].range);
  t.same([document.applied(fix), document.applied(all)], [test('a new b'), test('a new b')]);
});

t.test('after a shutdown, every request gets InvalidRequest, and the server exits with status 0', async (t) => {
  const status = await server.stop(async (request) => {
    for (const method of ['textDocument/documentSymbol', 'textDocument/hover', 'initialize', 'shutdown'])
      await t.rejects(request(method, { textDocument: { uri: 'untitled:x' } }), { code: -32600 });
  });
  t.equal(status, 0);
});
