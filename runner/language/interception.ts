/** Private types for the instrumentation that `shtest audit` uses to intercept calls of a program. */

import type { Location } from '../plugin.js';

/** How code tells a program where it was called from, and lets the audit come between. */
export interface Routing {
  /** The variable for the route: a dot and a number for each call that is under way. */
  readonly variable: string;
  /** Names, and variables as `$NAME`. */
  readonly programs: readonly string[];
  /** The command to put before one that may call a program by its path. In a `job` it must not fork. */
  readonly detour: { readonly plain: string; readonly job: string };
  /** The command that prints what `eval` is to run in place of its arguments. */
  readonly reroute: string;
  /** The functions that must stay as they are; undefined if that goes for all of the test library's. */
  readonly takenOver: readonly string[] | undefined;
}

export interface RoutedBody {
  readonly body: Buffer;
  /** To be defined anew, each only if the shell has a function of its name. */
  readonly functions: readonly { readonly name: string; readonly definition: Buffer }[];
  /** The form of some code that `eval` was given, if it needs another. */
  reroute(code: Buffer): Buffer | undefined;
  /** The calls that a route stands for, the program's first. Undefined if they only try a prerequisite. */
  stack(route: string): readonly Frame[] | undefined;
}

export interface Frame {
  /** Absent in a body that was built at run time. */
  readonly at?: Location | undefined;
  /** The function that the call stands in. */
  readonly helper?: string | undefined;
}
