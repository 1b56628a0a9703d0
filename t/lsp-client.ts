// Talks to the built `shtest lsp` as an editor does, for tests and benchmarks.
import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { createProtocolConnection } from 'vscode-languageserver/node';
import { TextDocument } from 'vscode-languageserver-textdocument';

const BUILT = join(import.meta.dirname, '../dist/shtest.cjs');

export async function startServer({ cwd, shtest = BUILT, args = [], capabilities = {} }) {
  const env = { ...process.env, NODE_OPTIONS: undefined, NODE_EXTRA_CA_CERTS: undefined };
  const child = spawn(process.execPath, [shtest, 'lsp', '--stdio', ...args], {
    cwd,
    env,
    stdio: ['pipe', 'pipe', 'ignore'],
  });
  const exited = new Promise((resolve) => child.on('exit', resolve));
  const died = exited.then((status) => Promise.reject(new Error(`the server ended with ${status}`)));
  const connection = createProtocolConnection(child.stdout, child.stdin);
  const request = (method, ...parameters) => Promise.race([connection.sendRequest(method, ...parameters), died]);
  const waiting = new Map();
  const watched = [];
  connection.onNotification('textDocument/publishDiagnostics', ({ uri, version, diagnostics }) =>
    waiting.get(uri)?.(version, diagnostics),
  );
  connection.onRequest('client/registerCapability', ({ registrations }) => {
    watched.push(...registrations.flatMap(({ registerOptions }) => registerOptions.watchers));
  });
  connection.listen();
  await request('initialize', { processId: null, rootUri: pathToFileURL(cwd).href, capabilities });
  await connection.sendNotification('initialized', {});

  /** Opens a file that need not exist, or a URI. */
  async function open(name, text) {
    const uri = name.includes(':') ? name : pathToFileURL(join(cwd, name)).href;
    const mirror = TextDocument.create(uri, 'sh', 1, text);
    const document = {
      diagnostics: [],
      text: () => mirror.getText(),
      /** Sends a notification, and waits for the diagnostics that follow. */
      async notify(method, parameters) {
        const published = new Promise((resolve) =>
          waiting.set(uri, (version, found) => (version ?? mirror.version) === mirror.version && resolve(found)),
        );
        await connection.sendNotification(method, parameters);
        return (document.diagnostics = await Promise.race([published, died]));
      },
      change(...contentChanges) {
        TextDocument.update(mirror, contentChanges, mirror.version + 1);
        return document.notify('textDocument/didChange', {
          textDocument: { uri, version: mirror.version },
          contentChanges,
        });
      },
      splice: (start, end, text) =>
        document.change({ range: { start: mirror.positionAt(start), end: mirror.positionAt(end) }, text }),
      close: () => document.notify('textDocument/didClose', { textDocument: { uri } }),
      symbols: () => request('textDocument/documentSymbol', { textDocument: { uri } }),
      actions: (range, only?) =>
        request('textDocument/codeAction', { textDocument: { uri }, range, context: { diagnostics: [], only } }),
      applied: ({ edit }) => TextDocument.applyEdits(mirror, edit.changes[uri]),
    };
    await document.notify('textDocument/didOpen', { textDocument: { uri, languageId: 'sh', version: 1, text } });
    return document;
  }

  async function stop(afterShutdown = async () => undefined) {
    await request('shutdown');
    await afterShutdown(request);
    await connection.sendNotification('exit');
    connection.dispose();
    return exited;
  }
  return { open, stop, watched, pid: child.pid };
}
