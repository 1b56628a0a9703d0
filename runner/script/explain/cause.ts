/** Builds the explanation of a failure from the commands that led to it. */
import type { Excerpt } from '../../language/probes.js';
import type { Cause, ShownFile } from '../../report/events.js';
import type { Redactor } from '../../report/redaction/redactor.js';
import type { Step } from './path.js';
import { type Mask, valueMask } from './secrets.js';
import { shownFile, shownWord } from './show.js';

const MOST_FRAMES = 40;
const MOST_WORDS = 100;
const MOST_FILES = 6;
const LONGEST_SOURCE_LINE = 300;

/** Returns the explanation. `steps` go from the innermost command outwards. Without any, only `excerpt` is shown. */
export function causeOf(steps: readonly Step[], excerpt: Excerpt | undefined, redactor: Redactor): Cause {
  const mask = valueMask(steps, redactor);
  const masked = (given: Excerpt | undefined): Excerpt | undefined =>
    given && { ...given, lines: given.lines.map(({ line, text }) => ({ line, text: shortened(redactor.text(text)) })) };
  const commands = steps.filter(({ site, record }, index) => !site.compound || (index === 0 && record));
  const [innermost] = commands;
  if (!innermost) return { excerpt: masked(excerpt) };
  const frames =
    commands.length > MOST_FRAMES ? commands.toSpliced(MOST_FRAMES / 2, commands.length - MOST_FRAMES) : commands;
  const { site, record } = innermost;
  const isTest = site.wordsOf !== undefined && site.wordsOf !== '$@';
  return {
    expanded: isTest && record?.words ? [site.wordsOf, ...wordsOf(record.words, mask)].join(' ') : undefined,
    values: valueLines(frames, mask),
    stack:
      frames.length > 1
        ? frames.map(({ site: { link, owner } }) => ({
            at: link.at,
            text: link.text,
            helper: typeof owner === 'string' ? owner : undefined,
          }))
        : undefined,
    files: filesOf(steps, mask),
    excerpt: masked(site.excerpt),
  };
}

/** Returns a line for each variable. A variable of an outer call is followed by that call's location. */
function valueLines(frames: readonly Step[], mask: Mask): string[] {
  const seen = new Set<string>();
  return frames.flatMap(({ site, values, record }, depth) => {
    const lines = (values ? site.variables : []).map((name, index) => {
      const value = values?.[index];
      const label = /^[A-Za-z_]/.test(name) ? name : `$${name}`;
      return value === undefined ? `${label} is unset` : `${label}=${shownWord(mask(value))}`;
    });
    if (site.wordsOf === '$@' && record?.words) lines.push(`$@=(${wordsOf(record.words, mask).join(' ')})`);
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
  const files = steps.flatMap(({ record }) => record?.files ?? []);
  const distinct = new Map(files.map((file) => [`${file.name}\0${file.content}`, file]));
  return [...distinct.values()].slice(0, MOST_FILES).map(({ name, content }) => shownFile(name, content, mask));
}

function shortened(line: string): string {
  return line.length > LONGEST_SOURCE_LINE ? `${line.slice(0, LONGEST_SOURCE_LINE)} ...` : line;
}
