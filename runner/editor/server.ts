/** The language server. It decides when each open document is checked. */
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { ClientCapabilities, Connection, InitializeParams, InitializeResult } from 'vscode-languageserver';
import { resolve } from '../text/paths.js';
import { reasonOf } from '../errors.js';
import { analyse, type Analysis, type Overrides } from './analysis.js';
import { ACTION_KINDS, actionsOf, diagnosticsOf, errorDiagnostic, symbolsOf } from './answers.js';
import {
  createConnection,
  DidChangeWatchedFilesNotification,
  ErrorCodes,
  ResponseError,
  TextDocument,
  TextDocuments,
  TextDocumentSyncKind,
} from './protocol-library.js';
import { protocolOutput } from './thread.js';

/** The requests that have a handler of their own. */
const REQUESTS = ['initialize', 'shutdown', 'textDocument/codeAction', 'textDocument/documentSymbol'];

export function serve(overrides: Overrides, version: string): void {
  new Server(createConnection(process.stdin, protocolOutput()), overrides, version).listen();
}

interface OpenDocument {
  /** The cached analysis of the document. It is removed as soon as it may be out of date. */
  analysis?: Promise<Analysis> | undefined;
  /** The titles of the last version that had tests. */
  titles: readonly string[];
}

class Server {
  private readonly documents = new TextDocuments(TextDocument);
  private readonly open = new Map<string, OpenDocument>();
  /** The documents whose diagnostics are out of date. */
  private readonly stale = new Set<string>();
  private readonly watched = new Set<string>();
  private isShutDown = false;
  private client: ClientCapabilities = {};
  /** The directory that is assumed for a document that has not been saved. */
  private root = resolve();

  constructor(
    private readonly connection: Connection,
    private readonly overrides: Overrides,
    private readonly version: string,
  ) {}

  listen(): void {
    const { connection, documents } = this;
    connection.onInitialize((parameters) => this.initialize(parameters));
    documents.onDidChangeContent(({ document }) => this.invalidate(document.uri));
    // Any other document may source the saved one.
    documents.onDidSave(() => this.invalidate(...documents.keys()));
    connection.onDidChangeWatchedFiles(() => this.invalidate(...documents.keys()));
    documents.onDidClose(({ document: { uri } }) => {
      this.open.delete(uri);
      void connection.sendDiagnostics({ uri, diagnostics: [] });
    });
    connection.onCodeAction(async (parameters) => {
      const analysis = await this.analysisOf(parameters.textDocument.uri);
      return analysis ? actionsOf(analysis, parameters) : [];
    });
    connection.onDocumentSymbol(async ({ textDocument: { uri } }) => {
      const analysis = await this.analysisOf(uri);
      const symbols = analysis ? symbolsOf(analysis) : [];
      return this.client.textDocument?.documentSymbol?.hierarchicalDocumentSymbolSupport
        ? symbols
        : symbols.map(({ name, kind, range }) => ({ name, kind, location: { uri, range } }));
    });
    connection.onShutdown(() => this.shutDown());
    documents.listen(connection);
    connection.listen();
  }

  private initialize({ capabilities, workspaceFolders, rootUri }: InitializeParams): InitializeResult {
    this.client = capabilities;
    this.root = pathOf(workspaceFolders?.[0]?.uri ?? rootUri ?? '') ?? this.root;
    return {
      serverInfo: { name: 'shtest', version: this.version },
      capabilities: {
        textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
        codeActionProvider: { codeActionKinds: ACTION_KINDS },
        documentSymbolProvider: true,
      },
    };
  }

  /** Handles `shutdown`. The protocol requires the error `InvalidRequest` for every later request. */
  private shutDown(): void {
    const refuse = (): ResponseError => new ResponseError(ErrorCodes.InvalidRequest, 'the server has been shut down');
    for (const method of REQUESTS) this.connection.onRequest(method, refuse);
    this.connection.onRequest(refuse);
    this.open.clear();
    this.isShutDown = true;
  }

  private invalidate(...uris: string[]): void {
    if (this.isShutDown) return;
    for (const uri of uris) {
      this.open.set(uri, { titles: this.open.get(uri)?.titles ?? [] });
      if (this.stale.has(uri)) continue;
      this.stale.add(uri);
      this.whenQuiet(uri, () => {
        this.stale.delete(uri);
        this.publish(uri).catch((error: unknown) => this.connection.console.error(reasonOf(error)));
      });
    }
  }

  /** Calls `action` after a turn of the event loop in which no edit arrived, so a burst of edits causes one check. */
  private whenQuiet(uri: string, action: () => void): void {
    const before = this.open.get(uri);
    setTimeout(() => (this.open.get(uri) === before ? action() : this.whenQuiet(uri, action)));
  }

  private async publish(uri: string): Promise<void> {
    const open = this.open.get(uri);
    const analysis = await this.analysisOf(uri);
    if (!analysis || this.open.get(uri) !== open) return;
    const diagnostics = [
      ...analysis.errors.map((message) => errorDiagnostic(message, analysis.positions)),
      ...diagnosticsOf(analysis),
    ];
    await this.connection.sendDiagnostics({ uri, version: this.documents.get(uri)?.version, diagnostics });
    this.watch(analysis.configFiles);
  }

  private analysisOf(uri: string): Promise<Analysis> | undefined {
    const document = this.documents.get(uri);
    const open = this.open.get(uri);
    return document && open && (open.analysis ??= this.analyseTests(uri, document.getText(), open));
  }

  /**
   * Analyses a document. A file without tests gets no findings, unless an unfinished quote has just hidden its tests.
   */
  private async analyseTests(uri: string, text: string, open: OpenDocument): Promise<Analysis> {
    const analysis = await analyse(pathOf(uri) ?? join(this.root, 'untitled.sh'), text, this.overrides);
    if (analysis.definitions.length > 0) open.titles = analysis.definitions.map(({ title }) => title);
    else if (!open.titles.some((title) => title !== '' && text.includes(title)))
      return { ...analysis, findings: [], inspection: undefined, errors: [] };
    return analysis;
  }

  private watch(names: readonly string[]): void {
    const fresh = names.filter((name) => !this.watched.has(name));
    if (fresh.length === 0 || !this.client.workspace?.didChangeWatchedFiles?.dynamicRegistration) return;
    for (const name of fresh) this.watched.add(name);
    const watchers = fresh.map((name) => ({ globPattern: `**/${name}` }));
    // A client that refuses still gets fresh diagnostics at the next edit.
    this.connection.client.register(DidChangeWatchedFilesNotification.type, { watchers }).catch(() => undefined);
  }
}

function pathOf(uri: string): string | undefined {
  try {
    return fileURLToPath(uri);
  } catch {
    return undefined;
  }
}
