/** The public plugin API, published as `shtest/plugin`. See docs/reference/plugin-api.md. */

export type Severity = 'error' | 'warn';

export interface LintSettings {
  /** False under `--no-chain-lint`: findings would be dropped, so none need be looked for. */
  readonly enabled: boolean;
  readonly strict: boolean;
  /** Levels that shtest.yaml gives; a rule that is not named has its own default. */
  readonly rules: Readonly<Record<string, Severity | 'off'>>;
  /** Functions that take the arguments of `test_expect_success`. */
  readonly wrappers: readonly string[];
  /** The programs under test. */
  readonly programs: readonly string[];
  /** True in a run under `--suppress-all`: what would fail the exit-117 check is to be recorded, and spared it. */
  readonly suppressAll?: boolean;
}

export interface Script {
  /** As the user gave it: absolute, or relative to the working directory. */
  readonly path: string;
  readonly content: Buffer;
}

/** Lines and columns count from 1, and a column counts characters. */
export interface Place {
  readonly line: number;
  readonly column: number;
}

/** `file` is absolute or relative to the working directory. */
export interface Location extends Place {
  readonly file: string;
}

/** One call of a test function, located at the function's name. */
export interface Definition {
  readonly at: Location;
  /** Just past the call and its body. */
  readonly end?: Place;
  /** Without its quotes; expansions stand as they are written. */
  readonly title: string;
  /** The body as it stands in the file, between its outer quotes, and the place where that text starts. */
  readonly body: { readonly text: string; readonly line: number; readonly column: number };
  /** Whether it makes exactly one test, under this very title. */
  readonly once?: boolean | undefined;
}

export interface Finding {
  readonly rule: string;
  readonly severity: Severity;
  readonly message: string;
  readonly at: Location;
  /** An error fails the tests made from this definition. Without one, it is a failure of its own. */
  readonly definition?: Definition | undefined;
}
