/** The option parser. It splits any command's arguments into options and operands, as that command's entry says. */
import type { CommandInfo, OptionRole, Options } from './info.js';

export interface OptionSpec {
  /** The option's name, with its dashes. */
  readonly name: string;
  readonly role: OptionRole;
  /** How many values it takes. `attached` is one optional value, which must be in the same argument. */
  readonly values: 0 | 1 | 2 | 'attached';
}

export interface ParsedOption {
  /** The option's name, with its dashes, and in full if it was abbreviated. */
  readonly name: string;
  /** What the option means. Undefined if the entry does not list it; it is then assumed to take no separate value. */
  readonly role: OptionRole | undefined;
  /** The index of the argument that contains the option. */
  readonly index: number;
  readonly value: string | undefined;
  /** The index of the argument that contains the value: `index` itself, if the value is attached. */
  readonly valueIndex: number | undefined;
}

export interface ParsedArguments {
  readonly options: readonly ParsedOption[];
  /** The indexes of the arguments that are neither options nor their values. */
  readonly operands: readonly number[];
}

/** Parses `args` from the index `from` on. The arguments are as the command receives them, without shell quoting. */
export function parseArguments(info: CommandInfo, args: readonly string[], from = 0): ParsedArguments {
  const options: ParsedOption[] = [];
  const operands: number[] = [];
  let optionsEnded = false;
  for (let index = from; index < args.length; index++) {
    const arg = args[index] ?? '';
    if (optionsEnded || !isOption(info, arg)) {
      operands.push(index);
      optionsEnded ||= info.optionsFirst === true;
    } else if (arg === '--') optionsEnded = true;
    else if (arg.startsWith('--') || arg === '-') index = readLongOption(info, args, index, options);
    else index = readShortOptions(info, args, index, options);
  }
  return { options, operands };
}

/** Whether any of the options has one of these roles. */
export function hasOption({ options }: Pick<ParsedArguments, 'options'>, ...roles: OptionRole[]): boolean {
  return options.some(({ role }) => role !== undefined && roles.includes(role));
}

/**
 * Returns whether an argument is an option. A lone `-` and the shells' `+x` are options only for a command that lists
 * such an option.
 */
function isOption(info: CommandInfo, arg: string): boolean {
  if (arg === '-') return optionSpecs(info).has('-');
  return arg.startsWith('-') || (arg.startsWith('+') && optionSpecs(info).has('+o'));
}

/** Reads `--name`, `--name=value` or `--name value`. Returns the index of the last argument that it used. */
function readLongOption(info: CommandInfo, args: readonly string[], index: number, found: ParsedOption[]): number {
  const arg = args[index] ?? '';
  const equals = arg.indexOf('=');
  const written = equals < 0 ? arg : arg.slice(0, equals);
  const spec = optionSpecs(info).get(written) ?? (info.longPrefixes ? specByPrefix(info, written) : undefined);
  return addOption(spec?.name ?? written, spec, equals < 0 ? undefined : arg.slice(equals + 1), args, index, found);
}

/**
 * Returns the long option that `prefix` abbreviates, or undefined if there is none or it is ambiguous. Several options
 * may share the prefix if they mean the same, as `--color` and `--colour` do.
 */
function specByPrefix(info: CommandInfo, prefix: string): OptionSpec | undefined {
  const [first, ...others] = [...optionSpecs(info).values()].filter(({ name }) => name.startsWith(prefix));
  return others.every(({ role, values }) => role === first?.role && values === first.values) ? first : undefined;
}

/** Reads `-a`, `-abc`, `-ovalue` or `-o value`. Returns the index of the last argument that it used. */
function readShortOptions(info: CommandInfo, args: readonly string[], index: number, found: ParsedOption[]): number {
  const arg = args[index] ?? '';
  for (let at = 1; at < arg.length; at++) {
    const name = arg.charAt(0) + arg.charAt(at);
    const spec = optionSpecs(info).get(name) ?? numberSpec(name);
    if (spec?.values) return addOption(name, spec, arg.slice(at + 1) || undefined, args, index, found);
    addOption(name, spec, undefined, args, index, found);
  }
  return index;
}

/** Returns an option for a name such as `-5`, because many commands take a number as an option, as in `head -5`. */
function numberSpec(name: string): OptionSpec | undefined {
  return name >= '-0' && name <= '-9' ? { name, role: 'other', values: 0 } : undefined;
}

function addOption(
  name: string,
  spec: OptionSpec | undefined,
  attached: string | undefined,
  args: readonly string[],
  index: number,
  found: ParsedOption[],
): number {
  const separate = attached === undefined && typeof spec?.values === 'number' ? spec.values : 0;
  const value = separate > 0 ? args[index + 1] : attached;
  const valueIndex = value === undefined ? undefined : index + Math.min(separate, 1);
  found.push({ name, role: spec?.role, index, value, valueIndex });
  return index + separate;
}

const VALUES_BY_SUFFIX: Readonly<Record<string, OptionSpec['values']>> = { '=': 1, '==': 2, '[=]': 'attached' };

/** An entry's option lists are split on first use, so that loading the table costs almost nothing. */
const specsByOptions = new Map<Options | undefined, Map<string, OptionSpec>>();

/** Returns the options that an entry lists, by name. */
export function optionSpecs({ options }: CommandInfo): ReadonlyMap<string, OptionSpec> {
  let specs = specsByOptions.get(options);
  if (specs) return specs;
  specsByOptions.set(options, (specs = new Map<string, OptionSpec>()));
  let role: OptionRole;
  for (role in options)
    for (const [, name = '', suffix = ''] of (options?.[role] ?? '').matchAll(/([^\s=[]+)(\S*)/g))
      specs.set(name, { name, role, values: VALUES_BY_SUFFIX[suffix] ?? 0 });
  return specs;
}
