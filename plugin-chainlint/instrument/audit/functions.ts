/**
 * Works out which definition of a function is in force when a test runs. Not every shell can print a function, so a
 * helper is instrumented from its text. If the text may be out of date, the helper is left as the shell has it.
 */
import type { Location } from '../../../runner/plugin.js';
import { HOLE, offsetBefore } from '../../script/decoded.js';
import { isPartOfLibrary } from '../../script/library.js';
import type { Scope } from '../../script/scope.js';
import { linesOf } from '../../script/source/lines.js';
import {
  compareOrder,
  computedDefinitionsIn,
  definitionsIn,
  definitionsOf,
  type LoadedFunction,
} from '../../script/symbols/definitions.js';
import { occurrencesOf } from '../../script/symbols/occurrences.js';
import { matcherOf } from '../../script/words.js';
import type { ParsedFile } from '../../script/file.js';
import { enclosingFunction, textOf } from '../../syntax/queries.js';
import type { FunctionDefinition, Tree } from '../../syntax/tree.js';
import type { Code } from '../call-sites.js';
import type { Origin } from '../../script/origin.js';
import { type UnreadCode, unreadCodeInBody, unreadCodeOf } from './unread-code.js';

export interface KnownFunction extends Code {
  readonly node: FunctionDefinition;
}

export class Functions {
  /** The names of the functions that the suite defines outside its library. */
  readonly ownNames: readonly string[];
  private readonly ownFiles: readonly ParsedFile[];
  private readonly unread: UnreadCode[];

  /** `hasAdoptedLibrary` is false if the library's file is not loaded, because the built-in one is used. */
  constructor(
    private readonly scope: Scope,
    private readonly hasAdoptedLibrary: boolean,
  ) {
    this.ownFiles = scope.members.flatMap(({ file }, index) =>
      index === 0 || !isPartOfLibrary(scope, file) ? file : [],
    );
    this.ownNames = this.ownFiles.flatMap((file) => definitionsIn(file).map(({ name }) => name));
    this.unread = unreadCodeOf(scope);
  }

  /** Records the code that a body loads, which affects the tests after it. */
  noteBody(tree: Tree, origin: Origin | undefined): void {
    this.unread.push(...unreadCodeInBody(this.scope, tree, this.positionOf(origin)));
  }

  /** Returns the definition of `name` that is in force for a test. Undefined if there is any doubt. */
  inForce(name: string, origin: Origin | undefined): KnownFunction | undefined {
    const position = this.positionOf(origin);
    const definition = lastBefore(definitionsOf(this.scope, name), position, this.earliestOf(origin));
    if (!definition?.node || this.mayBeReplaced(definition, position)) return undefined;
    const { tree, file, decoded, definition: test } = definition.code;
    if (!file.standard || !(this.hasAdoptedLibrary || this.ownFiles.includes(file))) return undefined;
    // A body that contains an expansion is not the text that the shell has read.
    if (test && tree.text.slice(definition.node.start, definition.node.end).includes(HOLE)) return undefined;
    const locate = (offset: number): Location => linesOf(file.source).locate(offsetBefore(decoded, offset).offset);
    return { tree, source: file.source, node: definition.node, locate };
  }

  /** Returns the text of each definition of `name` outside the library. */
  ownTextsOf(name: string): string[] {
    const own = definitionsOf(this.scope, name).filter(({ code }) => this.ownFiles.includes(code.file));
    return own.flatMap(({ code, node }) => (node ? textOf(code.tree.text, node) : []));
  }

  /** Returns when a test runs. Undefined if a function, a loop or another file makes it, which may be at any time. */
  private positionOf(origin: Origin | undefined): readonly number[] | undefined {
    const isAtTop = origin?.file === this.scope.script && origin.definition.call.list === origin.file.tree.root;
    return isAtTop ? [origin.definition.start] : undefined;
  }

  /** Returns the earliest time at which a test can run: where the script has its text. */
  private earliestOf(origin: Origin | undefined): readonly number[] {
    return [origin?.file === this.scope.script ? origin.definition.start : -1];
  }

  private mayBeReplaced({ name, order }: LoadedFunction, position: readonly number[] | undefined): boolean {
    const comesBetween = ({ order: loaded }: UnreadCode): boolean =>
      !loaded || (compareOrder(order, loaded) < 0 && (!position || compareOrder(loaded, position) < 0));
    if (this.unread.some((code) => comesBetween(code) && (code.names?.includes(name) ?? true))) return true;
    // `stub () { eval "$1 () { :; }"; }` can replace any function whose name is written as an argument.
    const computed = this.ownFiles.flatMap(computedDefinitionsIn).filter((each) => matcherOf(each.name)(name));
    const isArgument = (file: ParsedFile): boolean => occurrencesOf(file, name).some(({ kind }) => kind === 'text');
    return computed.some((each) => each.name !== HOLE) || (computed.length > 0 && this.ownFiles.some(isArgument));
  }
}

/** Returns the definition that the shell is certain to have read last, for a test at `position` or after `earliest`. */
function lastBefore(
  all: readonly LoadedFunction[],
  position: readonly number[] | undefined,
  earliest: readonly number[],
): LoadedFunction | undefined {
  if (all.length < 2) return all[0];
  // A definition inside a function, or in a string, may take effect at any time.
  if (all.some(({ node }) => !node || enclosingFunction(node))) return undefined;
  const last = all.findLast(({ order }) => compareOrder(order, earliest) < 0);
  return last?.certain && (position || last === all.at(-1)) ? last : undefined;
}
