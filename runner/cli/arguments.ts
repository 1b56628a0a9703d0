import { parseArgs } from 'node:util';
import type { Arguments, Option } from '../command.js';
import { didYouMean } from './nearest.js';

export interface CommandLine extends Arguments {
  /** The arguments after `--`. */
  readonly rest: readonly string[];
  /** Returns which of these flags was given last. */
  last(...names: string[]): string | undefined;
  /** Returns those of these options that were given, as arguments for another command. */
  spell(names: readonly string[]): string[];
}

export interface Given {
  readonly name: string;
  readonly value: string | undefined;
}

/** Reads options and paths in any order. */
export function parseArguments(args: readonly string[], options: readonly Option[]): CommandLine {
  const { tokens } = parseArgs({
    args: [...args],
    options: Object.fromEntries(
      options.map(({ name, short, value, optional }) => [
        name,
        { type: value && !optional ? 'string' : 'boolean', ...(short && { short }) },
      ]),
    ),
    strict: false,
    tokens: true,
  });
  const given: Given[] = [];
  const paths: string[] = [];
  for (const token of tokens) {
    if (token.kind === 'option-terminator') return commandLine(given, paths, args.slice(token.index + 1));
    if (token.kind === 'positional') paths.push(token.value);
    else given.push(checked(token.rawName, token, options));
  }
  return commandLine(given, paths, []);
}

/**
 * Returns the option with this long name. As in Git and sharness, a switch that has a one-letter form may also be
 * abbreviated, as in `--imm` for `--immediate`.
 */
export function findOption(name: string, options: readonly Option[]): Option | undefined {
  const isAbbreviated = (option: Option): boolean =>
    !option.value && name[0] === option.short && option.name.startsWith(name);
  return options.find((each) => each.name === name) ?? options.find(isAbbreviated);
}

function checked(typed: string, { name, value }: Given, options: readonly Option[]): Given {
  const option = findOption(name, options);
  if (!option) {
    const hint = didYouMean(
      typed,
      options.map((each) => `--${each.name}`),
    );
    throw new Error(`unknown option '${typed}'; ${hint ?? "see 'shtest --help'"}`);
  }
  if (option.value && !option.optional && value === undefined)
    throw new Error(`${typed} needs a value: --${name}=${option.value}`);
  if (!option.value && value !== undefined) throw new Error(`${typed} takes no value, but was given '${value}'`);
  return { name: option.name, value };
}

function commandLine(given: readonly Given[], paths: readonly string[], rest: readonly string[]): CommandLine {
  const text = (name: string): string | undefined => given.findLast((each) => each.name === name)?.value;
  return {
    paths,
    rest,
    text,
    has: (name) => given.some((each) => each.name === name),
    last: (...names) => given.findLast((each) => names.includes(each.name))?.name,
    list: (name) => given.flatMap((each) => (each.name === name ? (each.value?.split(',') ?? []) : [])).filter(Boolean),
    spell: (names) =>
      given
        .filter(({ name }) => names.includes(name))
        .map(({ name, value }) => (value === undefined ? `--${name}` : `--${name}=${value}`)),
    count(name) {
      const value = text(name);
      if (value === undefined) return undefined;
      if (!/^[1-9]\d{0,8}$/.test(value))
        throw new Error(`--${name} takes a whole number from 1 up, but was given '${value}'`);
      return Number(value);
    },
    choice(name, choices) {
      const value = text(name);
      const chosen = choices.find((each) => each === value);
      if (value !== undefined && !chosen)
        throw new Error(`--${name} takes one of ${choices.join(', ')}, but was given '${value}'`);
      return chosen;
    },
  };
}
