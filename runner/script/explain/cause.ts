/** From the path of a failure, what a report tells of it. */
import { decodeByteString } from '../../text/decode.js';
import { shellBytes } from '../../text/paths.js';
import type { VariableUses } from '../../language.js';
import type { Excerpt } from '../../language/probes.js';
import type { Cause, ShownFile } from '../../report/events.js';
import type { Step } from './path.js';
import { isSecretName, type Mask, masker, withoutSecretAssignments } from './secrets.js';
import { shownFile, shownWord } from './show.js';

const MOST_FRAMES = 40;
const MOST_WORDS = 100;
const MOST_FILES = 6;
const LONGEST_SOURCE_LINE = 300;

/** Where a test's secrets may be found. */
export interface Context {
  /** The environment that the script was given. */
  readonly env: Readonly<Record<string, string>>;
  /** A character for each byte. */
  readonly body: string;
  usesIn(text: string): VariableUses;
}

/** `steps` go from the innermost command out; without any, all that is known is the `excerpt` of the body's link. */
export function causeOf(steps: readonly Step[], excerpt: Excerpt | undefined, context: Context): Cause {
  const { usesIn } = context;
  const mask = maskFor(steps, context);
  const maskText = (shown: string): string =>
    decodeByteString(mask(shellBytes(withoutSecretAssignments(shown, usesIn(shown)))));
  const masked = (given: Excerpt | undefined): Excerpt | undefined =>
    given && { ...given, lines: given.lines.map(({ line, text }) => ({ line, text: shortened(maskText(text)) })) };
  const commands = steps.filter(({ site, witness }, index) => !site.compound || (index === 0 && witness));
  const [innermost] = commands;
  if (!innermost) return { excerpt: masked(excerpt) };
  const frames =
    commands.length > MOST_FRAMES ? commands.toSpliced(MOST_FRAMES / 2, commands.length - MOST_FRAMES) : commands;
  const { site, witness } = innermost;
  const isTest = site.wordsOf !== undefined && site.wordsOf !== '$@';
  const isMasked = (name: string): boolean => valuesOf(steps, name).some((value) => mask(value) !== value);
  // What is left of a secret that was cut would not be recognised.
  const mayShow = isTest && !usesIn(site.link.text).altered.some(isMasked);
  return {
    expanded: mayShow && witness?.words ? [site.wordsOf, ...wordsOf(witness.words, mask)].join(' ') : undefined,
    values: valueLines(frames, mask),
    stack:
      frames.length > 1
        ? frames.map(({ site: { link, owner } }) => ({
            at: link.at,
            text: maskText(link.text),
            helper: typeof owner === 'string' ? owner : undefined,
          }))
        : undefined,
    files: filesOf(steps, mask),
    excerpt: masked(site.excerpt),
  };
}

function maskFor(steps: readonly Step[], { env, body, usesIn }: Context): Mask {
  const environment = Object.entries(env).map((entry) => shellBytes(entry.join('=')));
  const named = new Set([...steps.flatMap(({ site }) => site.variables), ...usesIn(body).read]);
  const exported = steps.flatMap(({ witness }) => witness?.environment ?? []);
  const names = new Set([...environment, ...exported].map((entry) => entry.split('=', 1)[0]));
  const isUnknown = steps.some(({ witness }) => witness && !witness.environment);
  // A variable may have had another value as the command started.
  const held = steps.flatMap(({ site, values }) =>
    site.variables.flatMap((name, index) =>
      isSecretName(name) && (isUnknown || names.has(name)) ? `${name}=${values?.[index] ?? ''}` : [],
    ),
  );
  const sources = [body, ...steps.map(({ site }) => shellBytes(site.link.text))];
  const assigned = sources
    .flatMap((source) => usesIn(source).assigned)
    .flatMap(({ name, value }) =>
      (typeof value === 'string' ? [value] : valuesOf(steps, value.variable)).map((each) => `${name}=${each}`),
    );
  return masker([...environment, ...exported, ...held, ...assigned], named);
}

function valuesOf(steps: readonly Step[], variable: string): string[] {
  return steps.flatMap(({ site, values }) => values?.[site.variables.indexOf(variable)] ?? []);
}

/** Those of a call further out say where it is. */
function valueLines(frames: readonly Step[], mask: Mask): string[] {
  const seen = new Set<string>();
  return frames.flatMap(({ site, values, witness }, depth) => {
    const lines = (values ? site.variables : []).map((name, index) => {
      const value = values?.[index];
      const label = /^[A-Za-z_]/.test(name) ? name : `$${name}`;
      return value === undefined ? `${label} is unset` : `${label}=${shownWord(mask(value))}`;
    });
    if (site.wordsOf === '$@' && witness?.words) lines.push(`$@=(${wordsOf(witness.words, mask).join(' ')})`);
    const { at } = site.link;
    const place = depth === 0 ? '' : `  # at ${at ? `${at.file}:${at.line}` : 'a call further out'}`;
    return lines.filter((line) => !seen.has(line) && seen.add(line)).map((line) => line + place);
  });
}

function wordsOf(words: readonly string[], mask: Mask): string[] {
  const shown = words.slice(0, MOST_WORDS).map((word) => shownWord(mask(word)));
  return words.length > MOST_WORDS ? [...shown, `... (${words.length} words)`] : shown;
}

function filesOf(steps: readonly Step[], mask: Mask): ShownFile[] {
  const files = steps.flatMap(({ witness }) => witness?.files ?? []);
  const distinct = new Map(files.map((file) => [`${file.name}\0${file.content}`, file]));
  return [...distinct.values()].slice(0, MOST_FILES).map(({ name, content }) => shownFile(name, content, mask));
}

function shortened(line: string): string {
  return line.length > LONGEST_SOURCE_LINE ? `${line.slice(0, LONGEST_SOURCE_LINE)} ...` : line;
}
