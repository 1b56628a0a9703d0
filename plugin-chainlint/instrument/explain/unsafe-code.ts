/**
 * Finds bodies and functions that must not be instrumented, because any inserted command would change what they
 * see (`PIPESTATUS`, `$_`, a `DEBUG` trap) or could run out of descriptors (`ulimit`).
 */
import { innerInvocation } from '../../analysis/commands/invocation.js';
import { fileEnablesOption } from '../../analysis/shell-options.js';
import { infoOf } from '../../analysis/status/calls.js';
import { type CodeMatch, type Quotation, searchCode } from '../../script/code-search.js';
import { fact } from '../../script/facts.js';
import type { ParsedFile } from '../../script/file.js';
import type { Scope } from '../../script/scope.js';
import { functionsAround, referencesTo } from '../../script/symbols/calls.js';
import { nameOf, textOf } from '../../syntax/queries.js';
import { spanContaining } from '../../syntax/search.js';
import type { Tree } from '../../syntax/tree.js';

const CANDIDATES = /PIPESTATUS|pipestatus|BASH_COMMAND|PPID|\$\{?[#!]?_(?!\w)|\b(?:ulimit|DEBUG|RETURN)\b/g;

export class UnsafeCode {
  readonly pipefail: boolean;
  /** Whether an alias stands for a keyword or an operator, so that the syntax tree may be wrong. */
  readonly aliased: boolean;
  private readonly files: ParsedFile[];
  /** The functions that contain unsafe code or call one that does. */
  private readonly helpers = new Set<string>();
  /** Matches the name of any of `helpers`. Undefined if there is none. */
  private helperNames: RegExp | undefined;

  constructor({ members }: Scope) {
    this.files = members.map(({ file }) => file);
    this.pipefail = this.files.some((file) => fileEnablesOption(file, 'pipefail'));
    this.aliased = this.files.some(({ standard, callsByName }) => !standard && callsByName.has('alias'));
    this.addHelpers(this.files.flatMap(unsafeFunctionsIn));
  }

  /** The number of unsafe functions. It grows when a body defines one, and cached bodies are then out of date. */
  get known(): number {
    return this.helpers.size;
  }

  includesBody(body: Tree): boolean {
    const callsHelper = this.helperNames !== undefined && searchCode(body, this.helperNames).length > 0;
    if (!this.aliased && !callsHelper && !searchCode(body, CANDIDATES).some(isUnsafe)) return false;
    this.addHelpers(body.functions.map(({ name }) => textOf(body.text, name)));
    return true;
  }

  includesFunction(name: string): boolean {
    return this.helpers.has(name);
  }

  /** Adds a sourced file whose path was not known before the run. */
  add(file: ParsedFile): void {
    this.files.push(file);
    this.addHelpers([...unsafeFunctionsIn(file), ...[...this.helpers].flatMap((name) => callersOf(name, file))]);
  }

  /** Adds functions, and those that call them at any depth. */
  private addHelpers(names: readonly string[]): void {
    if (names.length === 0) return;
    const waiting = [...names];
    for (let name = waiting.pop(); name !== undefined; name = waiting.pop()) {
      if (this.helpers.has(name)) continue;
      this.helpers.add(name);
      for (const file of this.files) for (const caller of callersOf(name, file)) waiting.push(caller);
    }
    const escaped = [...this.helpers].map((name) => name.replace(/\W/g, '\\$&'));
    this.helperNames = new RegExp(String.raw`(?<!\w)(?:${escaped.join('|')})(?![\w-])`, 'g');
  }
}

function callersOf(name: string, file: ParsedFile): string[] {
  return referencesTo(file, name).flatMap((reference) =>
    functionsAround(reference).map((caller) => textOf(reference.code.tree.text, caller.name)),
  );
}

const unsafeFunctionsIn = fact(({ tree }: ParsedFile): readonly string[] => {
  const { text, functions, outermostFunctions } = tree;
  if (functions.length === 0) return [];
  const isInFunction = (offset: number): boolean => spanContaining(outermostFunctions, offset) !== undefined;
  const unsafe = searchCode(tree, CANDIDATES, isInFunction).filter(isUnsafe);
  return functions
    .filter(({ start, end }) => unsafe.some(({ offset }) => start <= offset && offset < end))
    .map(({ name }) => textOf(text, name));
});

/**
 * Returns whether a match makes its code unsafe to instrument. Variables such as `PIPESTATUS` count wherever they
 * appear, because a script that a test writes may read them too.
 */
function isUnsafe({ text, tree, command, part, within }: CodeMatch): boolean {
  if (text === 'DEBUG' || text === 'RETURN')
    return command?.kind === 'call' && innerInvocation(tree.text, command).name === 'trap';
  if (!text.startsWith('$')) return true;
  // `$_` is common in Perl code, so in quotes it counts only if the shell evaluates that text.
  return part?.kind === 'parameter' && (within.every(isEvaluated) || within[0]?.heredoc?.quoted === false);
}

function isEvaluated({ tree: { text }, command, heredoc }: Quotation): boolean {
  if (heredoc || command?.kind !== 'call') return false;
  // A variable may be evaluated later.
  return command.words.length === 0 || infoOf(text, command).runs?.kind === 'code' || nameOf(text, command) === 'alias';
}
