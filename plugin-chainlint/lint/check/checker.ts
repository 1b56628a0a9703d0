import type { ByteString } from '../../../runner/text/bytes.js';
import type { NeverSet } from '../../../runner/language.js';
import type { LintSettings } from '../../../runner/plugin.js';
import { firstUnknownLoad } from '../../script/complete-scope.js';
import { verbatim } from '../../script/decoded.js';
import { type ParsedFile, parseFile } from '../../script/file.js';
import { neverSet } from '../../script/never-set.js';
import { type Scope, SourcedFiles } from '../../script/scope.js';
import { applyRules, type RuleSet } from '../rules/apply.js';
import { activeRules } from '../rules/index.js';
import { linesOf } from '../../script/source/lines.js';
import type { Source } from '../../script/source/source.js';
import { LimitError } from '../../syntax/cursor.js';
import { parse } from '../../syntax/parse.js';
import { checkFile } from './check-file.js';
import type { FileFinding } from './finding.js';

export interface CheckedScript {
  readonly scope: Scope;
  /** The findings of the script and of each file that it sources. */
  readonly files: readonly CheckedFile[];
}

export interface CheckedFile {
  readonly file: ParsedFile;
  readonly findings: readonly FileFinding[];
}

/** The rules about shell grammar. They skip a conditionally sourced file, which may be written for another shell. */
export const GRAMMAR_RULES = ['syntax-error', 'dangling-operator', 'unclosed-heredoc'];

/** The rules that find less in a script which loads code that lint cannot read. */
const WHOLE_SCRIPT_RULES = [
  'misspelt-test',
  'misspelt-variable',
  'stale-comparison',
  'unknown-command',
  'unknown-prerequisite',
  'unread-expectation',
  'unread-output',
  'unwritten-file',
];

/** Checks scripts with one set of settings. It caches sourced files and their findings, but not scripts. */
export class Checker {
  readonly settings: LintSettings;
  readonly rules: RuleSet;
  readonly sourced: SourcedFiles;
  private readonly needsAllCode: boolean;
  /** The findings of sourced files, which are checked only with the first script that sources them. */
  private readonly findings = new Map<ParsedFile, readonly FileFinding[]>();
  private readonly prerequisites = new Map<string, readonly string[]>();

  constructor(settings: LintSettings) {
    this.settings = settings;
    this.rules = activeRules(settings);
    this.needsAllCode = this.rules.active.some(({ rule }) => WHOLE_SCRIPT_RULES.includes(rule.name));
    this.sourced = new SourcedFiles(settings.wrappers);
  }

  /** Checks a script and the files that it sources. Throws an error that names the file if one exceeds a limit. */
  check(source: Source): CheckedScript {
    const scope = this.sourced.scopeOf(parseFile(source, this.settings.wrappers));
    const files = scope.members.map(({ file, certain }) => {
      const all = this.findings.get(file) ?? checkFile(file, scope, this.rules, this.settings);
      if (file !== scope.script) this.findings.set(file, all);
      return {
        file,
        findings: certain ? all : all.filter(({ definition, rule }) => definition || !GRAMMAR_RULES.includes(rule)),
      };
    });
    return { scope, files };
  }

  /** Returns the `FILE:LINE` of a command that loads unknown code, if that has limited the checks of a script. */
  unreadCode(scope: Scope): string | undefined {
    const load = this.needsAllCode ? firstUnknownLoad(scope) : undefined;
    return load && `${load.file.source.path}:${linesOf(load.file.source).lineAt(load.at)}`;
  }

  neverSet(scope: Scope, prerequisite: string): NeverSet | undefined {
    return neverSet(scope, prerequisite, this.prerequisites);
  }

  /**
   * Returns whether one of the named rules reports a problem in a body, which is given as the shell has it after
   * expansion.
   */
  violatesAny(names: readonly string[], body: ByteString, scope: Scope): boolean {
    try {
      const decoded = verbatim(body, { start: 0, end: body.length });
      const code = { tree: parse(body), decoded, file: scope.script, definition: undefined, scope };
      return applyRules(this.rules, code, this.settings).some(({ rule }) => names.includes(rule.name));
    } catch (error) {
      if (error instanceof LimitError) return false;
      throw error;
    }
  }
}
