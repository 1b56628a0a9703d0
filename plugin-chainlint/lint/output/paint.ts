import colours from 'ansi-colors';

export type Paint = typeof colours;

const paints = new Map<boolean, Paint>();

/** ansi-colors' own instance is switched by the environment, and shared with the runner. */
export function paintFor(colour: boolean): Paint {
  const paint = paints.get(colour) ?? Object.assign(colours.create(), { enabled: colour });
  paints.set(colour, paint);
  return paint;
}
