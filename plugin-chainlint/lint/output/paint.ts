import colours from 'ansi-colors';

export type Paint = typeof colours;

const paints = new Map<boolean, Paint>();

/** Returns a separate ansi-colors instance. The default one depends on the environment, and the runner uses it too. */
export function paintFor(colour: boolean): Paint {
  const paint = paints.get(colour) ?? Object.assign(colours.create(), { enabled: colour });
  paints.set(colour, paint);
  return paint;
}
