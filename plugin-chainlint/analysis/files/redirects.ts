/** What a redirection does. */
import { textOf } from '../../syntax/queries.js';
import type { Redirect } from '../../syntax/tree.js';

export interface Redirection {
  /**
   * What the redirection does. `text` is a here-doc or a here-string. `duplicate` copies or closes a descriptor, as
   * `2>&1` does.
   */
  readonly mode: 'read' | 'overwrite' | 'append' | 'update' | 'text' | 'duplicate';
  /** What it redirects. `both` is standard output and standard error. */
  readonly stream: 'stdin' | 'stdout' | 'stderr' | 'both' | 'other';
}

const MODES: Readonly<Record<string, Redirection['mode']>> = {
  '<': 'read',
  '>': 'overwrite',
  '>|': 'overwrite',
  '&>': 'overwrite',
  '>>': 'append',
  '&>>': 'append',
  '<>': 'update',
  '<&': 'duplicate',
  '>&': 'duplicate',
};
const STREAMS: Readonly<Record<string, Redirection['stream']>> = {
  '0': 'stdin',
  '<': 'stdin',
  '1': 'stdout',
  '>': 'stdout',
  '2': 'stderr',
  '&': 'both',
};

export function modeOf(text: string, { operator }: Redirect): Redirection['mode'] {
  return MODES[textOf(text, operator)] ?? 'text';
}

export function redirectionOf(text: string, redirect: Redirect): Redirection {
  const { start, operator } = redirect;
  const descriptor = start < operator.start ? text.slice(start, operator.start) : text.charAt(start);
  return { mode: modeOf(text, redirect), stream: STREAMS[descriptor] ?? 'other' };
}

/** Returns those of the redirections that save standard output or standard error in a file other than /dev/null. */
export function savedOutputs(text: string, redirects: readonly Redirect[]): Redirect[] {
  return redirects.filter((redirect) => {
    const { mode, stream } = redirectionOf(text, redirect);
    const isOutput = (mode === 'overwrite' || mode === 'append') && stream !== 'other' && stream !== 'stdin';
    return isOutput && textOf(text, redirect.target) !== '/dev/null';
  });
}

/** Returns the redirection that gives a command its standard input, if there is one. */
export function inputRedirect(text: string, redirects: readonly Redirect[]): Redirect | undefined {
  return redirects.findLast((redirect) => redirectionOf(text, redirect).stream === 'stdin');
}

/** Returns the `<FILE` that gives a command its standard input, if there is one. */
export function inputFileRedirect(text: string, redirects: readonly Redirect[]): Redirect | undefined {
  const redirect = inputRedirect(text, redirects);
  return redirect && redirectionOf(text, redirect).mode === 'read' ? redirect : undefined;
}
