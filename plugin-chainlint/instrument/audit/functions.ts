/** Tells which definition of a function is in force when a test runs, since not every shell can print one. */
import type { Location } from '../../../runner/plugin.js';
import type { ParsedFile } from '../../script/file.js';
import { isPartOfLibrary } from '../../script/library.js';
import type { Member, Scope } from '../../script/scope.js';
import type { Origin } from '../origin.js';
import { linesOf } from '../../script/source/lines.js';
import { pipelineAt, textOf } from '../../syntax/queries.js';
import type { FunctionDefinition, Tree } from '../../syntax/tree.js';

export interface Code {
  readonly tree: Tree;
  locate(offset: number): Location | undefined;
}

export interface KnownFunction extends Code {
  readonly node: FunctionDefinition;
}

/** Text that looks like a definition. */
interface Mention {
  readonly file: ParsedFile;
  readonly offset: number;
  /** The offsets of the `.` commands that lead to it, and then its own. */
  readonly order: readonly number[];
  known?: KnownFunction;
  /** Whether the shell is sure to have met it, if it has got further. */
  certain?: boolean;
}

const DEFINITION = /(?<![\w:.+-])([A-Za-z_][\w:.+-]*)[ \t]*\([ \t]*\)|\bfunction[ \t]+([A-Za-z_][\w:.+-]*)/g;

/** A definition whose name is filled in, as in `stub () { eval "$1 () { :; }"; }`. */
const BUILT_DEFINITION = /(?:\$[\w{]|%s)[^\s()]*[ \t]*\\?\([ \t]*\\?\)["']?\s*\\?[{(]|\bfunction[ \t]+[\w"]*(?:\$|%s)/;
const ARGUMENT = /(?<=[\w"'][ \t]+|=["']?)(["']?)([A-Za-z_][\w:.+-]*)\1(?=[\s;&|)"']|$)/g;

export class Functions {
  /** The names of those that the suite has beside its library's. */
  readonly own = new Set<string>();
  /** Those that may have been mocked. To define one again from its text would run the real thing. */
  private readonly replaceable: ReadonlySet<string | undefined>;
  private readonly mentions = new Map<string, Mention[]>();

  constructor(
    private readonly scope: Scope,
    private readonly withLibrary: boolean,
  ) {
    if (scope.members[0]) this.read(scope.members[0], []);
    for (const mentions of this.mentions.values()) mentions.sort((a, b) => compare(a.order, b.order));
    const texts = scope.members.flatMap(({ file }, index) =>
      index === 0 || !isPartOfLibrary(scope, file) ? file.tree.text : [],
    );
    const found = texts.some((text) => BUILT_DEFINITION.test(text)) ? texts.join('\n').matchAll(ARGUMENT) : [];
    this.replaceable = new Set([...found].map((match) => match[2]));
  }

  /** Notes the functions of a body that is about to run. */
  learn(code: Code, { file, definition: { start, end } }: Origin): void {
    for (const node of code.tree.functions) {
      const [mention, second] = (this.mentions.get(textOf(code.tree.text, node.name)) ?? []).filter(
        (each) => each.file === file && start <= each.offset && each.offset < end,
      );
      if (mention && !second) Object.assign(mention, { known: { ...code, node }, certain: isAtTop(code.tree, node) });
    }
  }

  /** Undefined if there is any doubt. */
  inForce(name: string, origin: Origin | undefined): KnownFunction | undefined {
    if (this.replaceable.has(name)) return undefined;
    const mentions = this.mentions.get(name) ?? [];
    if (mentions.length < 2) return mentions[0]?.known;
    if (origin?.file !== this.scope.script) return undefined;
    const { start } = origin.definition;
    // A function or a loop may make this test at any later time.
    if (origin.definition.call.list !== origin.file.tree.root && mentions.some(({ order }) => (order[0] ?? 0) > start))
      return undefined;
    const last = mentions.findLast(({ order }) => compare(order, [start]) < 0);
    return last?.certain ? last.known : undefined;
  }

  private read({ file, sourced, certain }: Member, via: readonly number[]): void {
    const { tree, source } = file;
    const isOwn = via.length === 0 || !isPartOfLibrary(this.scope, file);
    const isLoaded = this.withLibrary || isOwn;
    const nodes = new Map(isLoaded && file.standard ? tree.functions.map((node) => [node.name.start, node]) : []);
    const locate = (offset: number): Location => linesOf(source).locate(offset);
    for (const { 0: text, 1: plain, 2: keyworded = '', index } of tree.text.matchAll(DEFINITION)) {
      if (/^[ \t]*#/.test(tree.text.slice(tree.text.lastIndexOf('\n', index) + 1, index))) continue;
      const name = plain ?? keyworded;
      const offset = plain ? index : index + text.length - name.length;
      const node = nodes.get(offset);
      if (isOwn) this.own.add(name);
      const mentions = this.mentions.get(name) ?? [];
      this.mentions.set(name, mentions);
      mentions.push({
        file,
        offset,
        order: [...via, offset],
        ...(node && { known: { tree, node, locate }, certain: certain && isAtTop(tree, node) }),
      });
    }
    for (const member of sourced) this.read(member, [...via, member.at]);
  }
}

function isAtTop({ root }: Tree, node: FunctionDefinition): boolean {
  const pipeline = pipelineAt(root, node.start);
  return pipeline?.commands[0] === node && pipelineAt(root, pipeline.start - 1)?.operator !== '||';
}

function compare(a: readonly number[], b: readonly number[]): number {
  const index = a.findIndex((offset, place) => offset !== b[place]);
  return (a[index] ?? 0) - (b[index] ?? 0);
}
