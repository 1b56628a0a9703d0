/** `shtest lsp`. */
import type { Command } from '../command.js';

export const lsp: Command = {
  usage: '--stdio [options]',
  summary: 'serve lint to an editor, by the Language Server Protocol',
  options: [
    { name: 'stdio', help: 'talk over standard input and output, the only way' },
    { name: 'strict', help: 'run the strict rules too' },
    { name: 'program', value: 'NAME', help: 'name a program under test, for masked-exit' },
    { name: 'clientProcessId', value: 'PID', help: 'end when that process does; some editors add this' },
  ],
  async run(given, host) {
    if (given.paths.length > 0) throw new Error("lsp takes no path, for an editor starts it; try 'shtest lint'");
    if (!given.has('stdio') && host.terminal)
      throw new Error("lsp is for an editor to start, as 'shtest lsp --stdio'; see docs/guides/editors.md");
    const { serve } = await import('./server.js');
    serve({ strict: given.has('strict'), programs: given.list('program') }, host.version);
    // The library ends the process, with the status that the protocol asks for.
    return new Promise(() => undefined);
  },
};
