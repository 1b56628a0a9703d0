import type { LintSettings, Severity } from '../../../runner/plugin.js';
import type { ScriptCode } from '../../script/code.js';
import type { TestDefinition } from '../../script/find.js';
import type { Call, Span } from '../../syntax/tree.js';

export interface Rule {
  readonly name: string;
  /** A rule that is `off` here is a strict one. */
  readonly level: Severity | 'off';
  /** Its level under `--strict`, if that is not `error`. */
  readonly strictLevel?: Severity;
  /** What it finds, in a line. */
  readonly summary: string;
  /** Called for the body of each definition. */
  checkBody?(code: Code): void;
  /** Whether `checkBody` finds nothing in a plain tree, and so need not be called for one. */
  readonly skipsPlain?: boolean;
  /** Called for each file, whose tree holds the bodies as mere words. */
  checkFile?(code: Code): void;
  /** The commands that `checkCall` is for. `!` stands for the first call of a negated pipeline, also in brackets. */
  readonly commands?: readonly string[];
  /** Matches, from the name on, the calls that are plainly sound. It is sticky, and far cheaper than `checkCall`. */
  readonly sound?: RegExp;
  /** Called for each such call in a body or in a helper function. One pass over the calls serves all rules. */
  checkCall?(code: Code, call: Call): void;
}

/** What a rule looks at: a body, or a whole file. */
export interface Code extends ScriptCode {
  readonly settings: LintSettings;
  report(problem: Problem): void;
}

export interface Message {
  /** A few words: the mark in annotated source. */
  readonly text: string;
  /** One sentence: what would go unnoticed, and what to type. */
  readonly advice: string;
  /** Whether something is missing after the span, so that the finding is located at its end and not its start. */
  readonly atEnd?: boolean;
}

/** Its span, in the tree's text, is underlined; the mark comes after it. */
export interface Problem extends Span {
  readonly message: Message;
  /** For a rule that looks at the whole file: the definition that is flawed. */
  readonly definition?: TestDefinition;
  /** Worked out only when it is asked for, since most formats show none. In a hot loop, use `bind`: a closure is paid for in every round. */
  readonly fix?: (() => Fix) | undefined;
}

/** Undefined where no change is safe. */
export type Fix = readonly Edit[] | undefined;

/** Puts `text`, a byte string, in place of a span of the file. */
export interface Edit extends Span {
  readonly text: string;
}
