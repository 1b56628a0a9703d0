/** Finds out from the syntax tree whether code turns on a shell option, such as `pipefail`. */
import { asBytes, type ByteString } from '../../runner/text/bytes.js';
import { HOLE } from '../script/decoded.js';
import { fact } from '../script/facts.js';
import type { ParsedFile } from '../script/file.js';
import type { Scope } from '../script/scope.js';
import { parameterOf } from '../syntax/parameters.js';
import { parse } from '../syntax/parse.js';
import type { Tree } from '../syntax/tree.js';
import { walk } from '../syntax/walk.js';
import { innerInvocation, type Invocation } from './commands/invocation.js';
import { parseArguments, type ParsedOption } from './commands/options.js';
import { commandInfo, programName } from './commands/table.js';
import { commandStarts } from './commands/wrappers.js';

export type ShellOption =
  'allexport' | 'errexit' | 'extdebug' | 'functrace' | 'nounset' | 'pipefail' | 'verbose' | 'xtrace';

/** Whether any command in a tree may turn an option on. For a file's tree, this does not look into test bodies. */
export function enablesOption(tree: Tree, option: ShellOption): boolean {
  return includesOption(optionsOfTree(tree), option);
}

/** Whether a file may turn an option on anywhere: in its `#!` line, in its own commands, or in a test body. */
export function fileEnablesOption(file: ParsedFile, option: ShellOption): boolean {
  return includesOption(optionsOfFile(file), option);
}

/** Whether a failure on the left of a pipe can be noticed: `pipefail` is on, or the code reads `PIPESTATUS`. */
export function pipesKeepStatus({ tree, scope }: { tree: Tree; scope: Scope }): boolean {
  return enablesOption(tree, 'pipefail') || readsPipeStatus(tree) || pipefailOutsideTests(scope);
}

/** Matches text that may set a shell option. The commands of any other text need not be checked. */
const MAY_SET_OPTIONS = /\b(?:set|shopt)[ \t]+[-+"'$\\]/;
const SHORT_NAMES: Readonly<Record<string, ShellOption>> = {
  '-a': 'allexport',
  '-e': 'errexit',
  '-T': 'functrace',
  '-u': 'nounset',
  '-v': 'verbose',
  '-x': 'xtrace',
};

/** Returns whether an option is among `names`. One that comes from an expansion, as in `set -o "$x"`, may be any. */
export function includesOption(names: readonly string[], option: ShellOption): boolean {
  return names.some((name) => name === option || name.includes(HOLE));
}

const pipefailOutsideTests = fact(({ members }: Scope): boolean =>
  members.some(({ file }) => includesOption(optionsOfTree(file.tree), 'pipefail')),
);

const optionsOfFile = fact(({ tree, definitions }: ParsedFile): string[] => [
  ...optionsOfInterpreter(tree.text),
  ...optionsOfTree(tree),
  ...definitions.flatMap(({ body }) => optionsOfCode(body.text)),
]);

const optionsOfTree = fact(({ text, calls }: Tree): string[] =>
  MAY_SET_OPTIONS.test(text)
    ? calls.flatMap((call) => {
        const name = call.words[0];
        const info = name && commandInfo(text.slice(name.start, name.end));
        return info?.runs || info?.changes?.includes('settings') ? enabledBy(innerInvocation(text, call)) : [];
      })
    : [],
);

function optionsOfCode(code: ByteString): string[] {
  return MAY_SET_OPTIONS.test(code) ? optionsOfTree(parse(code)) : [];
}

/** Returns the names of the options that a command turns on. */
export function enabledBy({ name, info, values, options, operands }: Invocation): string[] {
  if (name === 'set') return namesOf(options);
  if (name === 'setopt') return values.slice(1).map((value) => value.toLowerCase().replaceAll('_', ''));
  if (name === 'shopt') return options.some((option) => option.name === '-s') ? values.slice(-operands.length) : [];
  return info.runs?.kind === 'code' && info.runs.when === 'now'
    ? optionsOfCode(asBytes(values.slice(1).join(' ')))
    : [];
}

/** Returns the names of the options that a file's `#!` line turns on. */
export function optionsOfInterpreter(text: string): string[] {
  const argv = /^#!(.*)/.exec(text)?.[1]?.trim().split(/\s+/) ?? [];
  const start = commandStarts(argv).at(-1) ?? 0;
  const info = commandInfo(programName(argv[start] ?? ''));
  return info ? namesOf(parseArguments(info, argv, start + 1).options) : [];
}

function namesOf(options: readonly ParsedOption[]): string[] {
  return options.flatMap(({ name, value }) => (name === '-o' ? value : SHORT_NAMES[name]) ?? []);
}

const readsPipeStatus = fact(({ text, root }: Tree): boolean => {
  if (!/PIPESTATUS|pipestatus/.test(text)) return false;
  let reads = false;
  walk(root, {
    part(part) {
      // In `$((PIPESTATUS[0]))`, the name has no `$`.
      const names = part.kind === 'arithmetic' ? text.slice(part.start, part.end) : parameterOf(text, part)?.name;
      reads ||= /\bpipestatus\b/i.test(names ?? '');
    },
    command({ kind, start, end }) {
      reads ||= kind === '((' && /\bpipestatus\b/i.test(text.slice(start, end));
    },
  });
  return reads;
});
