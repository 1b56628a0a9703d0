/** Matches tests against `--run`, `--verbose-only`, `GIT_SKIP_TESTS` and `SKIP_TESTS`. */
import { basename } from 'node:path';
import { scriptName } from '../../script-name.js';
import type { Selection } from '../job.js';

/**
 * Parses the value of `--run`. The last item that matches a test decides. A full title counts as one item, even if it
 * has commas.
 */
export function parseSelection(list: string): Selection {
  const items = [...list.matchAll(/[^,]+/g)].map(({ 0: item, index }) => {
    const wanted = !item.startsWith('!');
    return { wanted, fits: parseItem(wanted ? item : item.slice(1)), onward: `${list.slice(index)},` };
  });
  const otherwise = !items[0]?.wanted;
  return (number, title) => {
    const whole = /^[\d,!-]*$/.test(title) ? undefined : items.find(({ onward }) => onward.startsWith(`${title},`));
    const later = items.filter(({ onward }) => !whole || onward.length < whole.onward.length - title.length);
    return later.findLast(({ fits }) => fits(number, title))?.wanted ?? (whole !== undefined || otherwise);
  };
}

function parseItem(item: string): Selection {
  if (item === '') return () => false;
  if (/^\d+$/.test(item)) return (number) => number === Number(item);
  const [range, from, to] = /^(\d*)-(\d*)$/.exec(item) ?? [];
  if (range) return (number) => number >= Number(from || 1) && number <= Number(to || Infinity);
  if (/^\d+-\S*$|^[^-]-\d+$/.test(item))
    throw new Error(`--run: '${item}' is not a range of numbers; to match a title, write '?' for its '-'`);
  const words = pattern(`*${item}*`);
  return (_, title) => title.includes(item) || words.test(title);
}

/** Returns whether any of the space-separated shell patterns in `list` matches any of `names`. */
export function matchesAny(list: string, names: readonly string[]): boolean {
  return list.split(/\s+/).some((glob) => glob !== '' && names.some((name) => pattern(glob).test(name)));
}

/** Returns the names that a skip list may use for a script: `t0001` as in Git, or its full name as in sharness. */
export function skipNames(path: string): string[] {
  const file = basename(path);
  return [file.replace(/-.*/s, ''), scriptName(path), file];
}

/** Converts a `case` pattern to a regular expression. Unlike in a file glob, `/` and `.` are not special. */
function pattern(glob: string): RegExp {
  const source = glob.replace(/\*+|\[([!^]?)(\]?[^\]]*)\]|\\?./gsu, (found, negated?: string, members?: string) => {
    if (found.startsWith('*')) return '.*';
    if (found === '?') return '.';
    if (members) return `[${negated && '^'}${members.replace(/[\\[\]]/g, '\\$&')}]`;
    return found.replace(/^\\(?=.)/s, '').replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');
  });
  try {
    return new RegExp(`^${source}$`, 'su');
  } catch {
    // A range such as [z-a] matches nothing.
    return /(?!)/;
  }
}
