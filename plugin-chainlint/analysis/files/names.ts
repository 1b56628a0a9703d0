/** The names that tests usually give to their files. */

export interface NameConvention {
  /** Text that every such name contains, so that code without it need not be looked at. */
  readonly fragment: string;
  readonly pattern: RegExp;
}

/** Files of expected output: `expect`, `expected.err`, `out.expect`, `log.exp`. */
export const EXPECTED: NameConvention = {
  fragment: 'xp',
  pattern: /^expect(?:ed)?(?:[\d._-][\w.-]*)?$|^[\w.-]+[._-]expect(?:ed)?$|^(?:[\w.-]+\.)?exp$/,
};

/** Files of actual output: `actual`, `actual.err`, `out.actual`. */
export const ACTUAL: NameConvention = {
  fragment: 'ual',
  pattern: /^actual(?:[\d._-][\w.-]*)?$|^[\w.-]+[._-]actual$/,
};

/** Names that a test gives to output. A file with any other name may be one that the program under test creates. */
export const OUTPUT_NAME =
  /^(?:expect(?:ed)?|actual|(?:std)?(?:out|err)|output|errors?)\d*$|^(?:expect(?:ed)?|actual)[._-]/;

/** Returns the last part of a path. */
export function baseName(path: string): string {
  // Most paths are plain names, and `includes` is several times faster than `lastIndexOf`.
  return path.includes('/') ? path.slice(path.lastIndexOf('/') + 1) : path;
}
