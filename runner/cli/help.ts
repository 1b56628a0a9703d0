import type { Command, Option } from '../command.js';
import { commonOptions, runOptionGroups } from './options.js';

export function mainHelp(commands: ReadonlyMap<string, Command>): string {
  return [
    'usage: shtest [options] [script[:line] | directory ...] [-- library options]',
    'Lints shell test scripts, runs them and reports the results. Without a path, it runs the scripts\nin t/, tests/ or test/. The start of a name, such as t3404, is enough. With a line number, it runs\nthe script up to the test at that line.',
    section(
      'Commands',
      [...commands].map(([name, { summary }]) => [`shtest ${name}`, summary]),
    ),
    ...Object.entries(runOptionGroups).map(([title, options]) => section(title, options.map(row))),
    'Exit status: 0 passed, 1 failed, 2 invalid usage or input, 128+n stopped by signal n.\n',
  ].join('\n\n');
}

export function commandHelp(name: string, { usage, summary, options }: Command): string {
  const sentence = `${summary.charAt(0).toUpperCase()}${summary.slice(1)}.`;
  return `usage: shtest ${name} ${usage}\n\n${sentence}\n\n${section('Options', [...options, ...commonOptions].map(row))}\n`;
}

function row({ name, short, value, optional, help }: Option): [string, string] {
  const tail = optional ? `[=${value}]` : `=${value}`;
  return [`${short ? `-${short}, ` : ''}--${name}${value ? tail : ''}`, help];
}

const INDENT = 28;

function section(title: string, rows: [string, string][]): string {
  const wrapped = (text: string): string => text.replace(/(.{1,71})(?: |$)/g, `$1\n${' '.repeat(INDENT)}`).trimEnd();
  return [`${title}:`, ...rows.map(([left, right]) => `${`  ${left} `.padEnd(INDENT)}${wrapped(right)}`)].join('\n');
}
