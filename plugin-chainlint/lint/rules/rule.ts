/** The interface between the rule engine and a rule. */
import type { ByteString } from '../../../runner/text/bytes.js';
import type { LintSettings, Severity } from '../../../runner/plugin.js';
import type { ScriptCode } from '../../script/code.js';
import type { TestDefinition } from '../../script/find.js';
import type { Call, Span } from '../../syntax/tree.js';

export interface Rule {
  readonly name: string;
  /** The default severity. A rule that is `off` by default is turned on by `--strict`. */
  readonly level: Severity | 'off';
  /** The severity under `--strict`. The default is `error`. */
  readonly strictLevel?: Severity;
  /** One sentence that says what the rule finds. */
  readonly summary: string;
  /** Called for the body of each test definition. */
  checkBody?(code: Code): void;
  /** If true, `checkBody` is not called for a plain tree (see `Tree.plain`). */
  readonly skipsPlain?: boolean;
  /** Called once for each file. In the file's tree, test bodies are only words. */
  checkFile?(code: Code): void;
  /**
   * The command names that `checkCall` is called for. `!` selects the first command after a `!`, also inside
   * parentheses or braces.
   */
  readonly commands?: readonly string[];
  /** Called for each call of one of `commands` in a test body or in a helper function. */
  checkCall?(code: Code, call: Call): void;
}

/** What a rule checks: a test body, or a whole file. */
export interface Code extends ScriptCode {
  readonly settings: LintSettings;
  report(problem: Problem): void;
}

export interface Message {
  /** A few words that name the problem. Annotated output shows them in the source. */
  readonly text: string;
  /** One sentence that says what goes wrong and how to fix it. */
  readonly advice: string;
  /** If true, the finding points at the end of its span, because something is missing there. */
  readonly atEnd?: boolean;
}

/** What a rule reports. The span is in the text of the tree, and reports underline it. */
export interface Problem extends Span {
  readonly message: Message;
  /** The test definition that has the problem. Only `checkFile` needs to set it. */
  readonly definition?: TestDefinition;
  /**
   * Computes the fix. It is a function because most formats show no fixes. In a hot loop, create it with `bind`, since
   * a closure costs an allocation in every iteration.
   */
  readonly fix?: (() => Fix) | undefined;
}

/** The edits that fix a finding, or the explanation of why no change is safe. */
export type Fix = readonly Edit[] | DeclinedFix;

export interface DeclinedFix {
  /** Why there is no automatic fix. It completes the sentence "There is no automatic fix, because …". */
  readonly reason: string;
  /** What the user can write instead. */
  readonly suggestion: string;
}

/** Replaces a span of the file with `text`. */
export interface Edit extends Span {
  readonly text: ByteString;
}
