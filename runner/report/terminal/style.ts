import colors from 'ansi-colors';

const UNICODE = {
  pass: '✓',
  fail: '✗',
  skip: '↓',
  todo: '○',
  running: '❯',
  then: '›',
  dot: '·',
  gutter: '│',
  full: '━',
  empty: '─',
  more: '…',
  tab: '→',
  space: '·',
};
const ASCII = {
  pass: '+',
  fail: 'x',
  skip: '-',
  todo: 'o',
  running: '>',
  then: '>',
  dot: '|',
  gutter: '|',
  full: '#',
  empty: '-',
  more: '~',
  tab: '\\t',
  space: '\\x20',
};

export interface Style {
  readonly paint: typeof colors;
  readonly signs: typeof UNICODE;
  /** The width at which to wrap. */
  readonly columns: () => number;
}

export function createStyle(colour: boolean, ascii: boolean, columns = () => Infinity): Style {
  const paint = colors.create();
  paint.enabled = colour;
  return { paint, signs: ascii ? ASCII : UNICODE, columns };
}

export function duration(ms: number): string {
  if (ms < 999.5) return `${Math.round(ms)}ms`;
  return ms < 59_950 ? `${(ms / 1000).toFixed(1)}s` : clock(ms);
}

/** Returns a duration in whole seconds, for a figure that keeps changing. */
export function clock(ms: number): string {
  const seconds = Math.round(ms / 1000);
  const two = (part: number): string => String(Math.floor(part % 60)).padStart(2, '0');
  if (seconds < 60) return `${seconds}s`;
  return seconds < 3600
    ? `${Math.floor(seconds / 60)}m${two(seconds)}s`
    : `${Math.floor(seconds / 3600)}h${two(seconds / 60)}m`;
}
