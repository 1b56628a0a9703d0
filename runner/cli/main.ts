import { constants } from 'node:os';
import { reasonOf, succeeds } from '../errors.js';
import type { Command } from '../command.js';
import { ReaderGone, stderr, stdout } from '../report/sink.js';
import { oneLine } from '../text/visible.js';
import { parseArguments } from './arguments.js';
import { makeHost } from './host.js';
import { commonOptions, runOptions } from './options.js';
import { pluginCommands } from './plugins.js';
import { withTestOptions } from './test-options.js';
import { runRedactor } from '../report/redaction/redactor.js';

const COMMANDS = new Map<string, () => Promise<Command>>([
  ...Object.entries(pluginCommands),
  ['audit', async () => (await import('../audit/command.js')).loadAudit()],
  ['lsp', async () => (await import('../editor/command.js')).lsp],
  ['init', async () => (await import('./init-command.js')).init],
  ['report', async () => (await import('./report-command.js')).report],
]);

/** Runs the command line, and returns the exit status. */
export async function main(args: readonly string[]): Promise<number> {
  process.on('uncaughtException', (error) => process.exit(reportError(error)));
  try {
    const [name = '', ...rest] = args;
    const command = await COMMANDS.get(name)?.();
    return await (command ? runCommand(name, command, rest) : runScripts(args));
  } catch (error) {
    return reportError(error);
  }
}

/** Returns whether the arguments ask for a test run or lint. The code cache is saved only after those. */
export function runsOrLints(args: readonly string[]): boolean {
  const [name = ''] = args;
  return (name === 'lint' || !COMMANDS.has(name)) && !args.some((arg) => /^(-h|--help|--version|--list)$/.test(arg));
}

async function runCommand(name: string, command: Command, args: readonly string[]): Promise<number> {
  const given = parseArguments(args, [...command.options, ...commonOptions]);
  if (!given.has('help'))
    return command.run({ ...given, paths: [...given.paths, ...given.rest] }, await makeHost(given));
  stdout((await import('./help.js')).commandHelp(name, command));
  return 0;
}

async function runScripts(args: readonly string[]): Promise<number> {
  const given = parseArguments(withTestOptions(args, process.env.GIT_TEST_OPTS), runOptions);
  const host = await makeHost(given);
  if (given.has('help')) {
    const commands = await Promise.all([...COMMANDS].map(async ([name, load]) => [name, await load()] as const));
    stdout((await import('./help.js')).mainHelp(new Map(commands)));
  } else if (given.has('version')) stdout(`shtest ${host.version}\n`);
  else if (given.has('watch') && (given.has('update') || given.has('diff')))
    throw new Error('--update cannot be used with --watch; in watch mode, press u to update');
  else if (given.has('watch')) return (await import('../watch/command.js')).watchCommand(given, host);
  else return (await import('./run-command.js')).runCommand(given, host);
  return 0;
}

function reportError(error: unknown): number {
  if (error instanceof ReaderGone) return 128 + constants.signals.SIGPIPE;
  succeeds(() => stderr(`shtest: ${oneLine(runRedactor.text(reasonOf(error)))}\n`));
  return 2;
}
