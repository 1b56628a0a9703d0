/** Readies the bodies of one script for the shell. */
import type { LintSettings, Marks, PreparedBody } from '../../runner/plugin.js';
import type { Scope } from '../definitions/scope.js';
import { isOpen } from '../rules/unclosed-heredoc.js';
import { LimitError } from '../syntax/cursor.js';
import { parse } from '../syntax/parse.js';
import type { Tree } from '../syntax/tree.js';
import { Hazards } from './hazards.js';
import { insertMarks } from './insert.js';
import { linkOf } from './link.js';
import type { Origin } from './origin.js';
import { checkFor } from './soundness.js';

/** Enough for the definitions of one loop; few enough that their trees die young. */
const MAX_REMEMBERED = 64;
const MAX_REMEMBERED_BYTES = 16 * 1024;

/** One call with plain words, which needs no mark, and so no parse unless it fails. */
const ONE_CALL =
  /^[ \t\n]*(?!(?:if|then|elif|else|fi|for|select|while|until|do|done|case|esac|in|function|time|coproc)\b)[\w:][\w ./=:+,-]*(?:\n[ \t\n]*)?$/;

const noLink = (): undefined => undefined;

interface Remembered {
  readonly origin: Origin | undefined;
  readonly marks: Marks;
  readonly helpers: number;
  readonly prepared: PreparedBody;
}

export class Preparer {
  private readonly scope: Scope;
  private readonly settings: LintSettings;
  private readonly remembered = new Map<string, Remembered>();
  private readonly hazards: Hazards;

  constructor(scope: Scope, settings: LintSettings) {
    this.scope = scope;
    this.settings = settings;
    this.hazards = new Hazards(scope);
  }

  /** `body` is a byte string. */
  prepare(body: string, origin: Origin | undefined, marks: Marks): PreparedBody {
    if (ONE_CALL.test(body))
      return { check: 'plain', link: (index) => this.prepareAnew(body, origin, marks).link(index) };
    const { remembered, hazards } = this;
    const known = remembered.get(body);
    if (known && known.origin === origin && known.marks === marks && known.helpers === hazards.known)
      return known.prepared;
    const prepared = this.prepareAnew(body, origin, marks);
    if (remembered.size >= MAX_REMEMBERED) remembered.clear();
    if (body.length <= MAX_REMEMBERED_BYTES) remembered.set(body, { origin, marks, helpers: hazards.known, prepared });
    return prepared;
  }

  private prepareAnew(body: string, origin: Origin | undefined, marks: Marks): PreparedBody {
    const { scope, settings, hazards } = this;
    const tree = parseWithinLimits(body);
    if (tree?.heredocs.some(isOpen)) return { check: 'isolated', unclosedHeredoc: true, link: noLink };
    if (!tree || tree.errors.length > 0 || tree.dangling.length > 0) return { check: 'isolated', link: noLink };
    const check = checkFor(tree, origin, scope, settings);
    const { text, links } = insertMarks(tree, {
      marks,
      scope,
      pipefail: hazards.pipefail || body.includes('pipefail'),
    });
    if (hazards.threaten(tree) && text !== undefined) return { check, link: noLink };
    return {
      check,
      marked: text === undefined ? undefined : Buffer.from(text, 'latin1'),
      link: (index) => links[index] && linkOf(tree, links[index], origin),
    };
  }
}

export function parseWithinLimits(body: string): Tree | undefined {
  try {
    return parse(body);
  } catch (error) {
    if (error instanceof LimitError) return undefined;
    throw error;
  }
}
