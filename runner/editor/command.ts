/** `shtest lsp`. */
import type { Command } from '../command.js';

export const lsp: Command = {
  usage: '--stdio [options]',
  summary: 'start a language server, which shows lint findings in an editor',
  options: [
    { name: 'stdio', help: 'communicate over standard input and output (the only transport)' },
    { name: 'strict', help: 'also run the strict rules' },
    {
      name: 'program',
      value: 'NAME',
      help: 'a program under test; with --strict, report where its exit status is lost',
    },
    { name: 'clientProcessId', value: 'PID', help: 'exit when that process exits; some editors pass this option' },
  ],
  async run(given, host) {
    if (given.paths.length > 0)
      throw new Error("lsp takes no paths, because an editor starts it; to check a file, use 'shtest lint'");
    if (!given.has('stdio') && host.terminal)
      throw new Error("lsp is meant to be started by an editor, as 'shtest lsp --stdio'; see docs/guides/editors.md");
    const { isMainThread, runInThread } = await import('./thread.js');
    if (isMainThread) return runInThread();
    const { serve } = await import('./server.js');
    serve({ strict: given.has('strict'), programs: given.list('program') }, host.version);
    // The library ends the process, with the status that the protocol asks for.
    return new Promise(() => undefined);
  },
};
