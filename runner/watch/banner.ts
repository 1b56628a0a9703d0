/** Builds the lines that watch mode prints while it waits. */
import { plural } from '../text/plural.js';

export interface WatchState {
  /** The scripts whose changes start a run. */
  readonly scripts: readonly string[];
  /** The other paths that are watched. */
  readonly others: readonly string[];
  readonly failingScripts: number;
  readonly focus: { readonly name: string; readonly state: string } | undefined;
  readonly hasKeys: boolean;
}

export function banner({ scripts, others, failingScripts, focus, hasKeys }: WatchState): string[] {
  const [only] = scripts.length === 1 ? scripts : [];
  const own = only ? [only, 'the files it sources'] : [plural(scripts.length, 'script'), 'the files they source'];
  const watched = [...own, ...others];
  const failing = failingScripts > 0 ? [`${plural(failingScripts, 'script')} failing`] : [];
  const failureKeys = failingScripts > 0 ? ['o to focus on the first failure', 'u to update expectations'] : [];
  const keys = focus
    ? ['Enter to run from the top', 'a to leave the focus and run all']
    : ['a to run all', 'f to run the failed', ...failureKeys];
  return [
    ...(focus ? [`focused on ${focus.name}, which ${focus.state}`] : failing),
    `watching for changes to ${watched.slice(0, -1).join(', ')} and ${watched.at(-1)}`,
    ...(hasKeys ? [`press ${keys.join(', ')}, q to quit`] : []),
  ];
}
