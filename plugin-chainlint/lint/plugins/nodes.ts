/** The read-only syntax tree that plugins see. It wraps the parser's tree, whose offsets and byte strings stay private. */
import type { Definition, Location, Node, ParsedCommand } from '../../../runner/plugin.js';
import { readable } from '../../../runner/text/bytes.js';
import { codeOfBody, type ScriptCode } from '../../script/code.js';
import { spanInFile } from '../../script/decoded.js';
import type { TestDefinition } from '../../script/find.js';
import { linesOf } from '../../script/source/lines.js';
import { literalOf } from '../../script/words.js';
import { parameterOf } from '../../syntax/parameters.js';
import { textOf } from '../../syntax/queries.js';
import type { Call, Command, List, Part, Pipeline, Redirect, Span, Word } from '../../syntax/tree.js';

/** A node of the parser's tree, under the kind that plugins know it by. */
type Syntax =
  | { readonly kind: 'list'; readonly of: List }
  | { readonly kind: 'pipeline'; readonly of: Pipeline }
  | { readonly kind: 'command'; readonly of: Command }
  | { readonly kind: 'word' | 'assignment'; readonly of: Word }
  | { readonly kind: 'redirect'; readonly of: Redirect }
  | { readonly kind: 'parameter' | 'substitution'; readonly of: Part }
  | { readonly kind: 'comment'; readonly of: Span };

/** The information about a script that its nodes need. */
export interface NodeContext {
  /** The nodes that have been created so far, by the parser's node that each one wraps. */
  readonly nodes: Map<object, PluginNode>;
  /** Returns the test that a call defines, if it defines one. */
  testDefinedBy(call: Call): TestDefinition | undefined;
  published(test: TestDefinition): Definition | undefined;
  commandOf(code: ScriptCode, call: Call, node: PluginNode): ParsedCommand;
}

/** Every member is computed when it is read, so a plugin pays only for what it uses. */
export class PluginNode implements Node {
  readonly #syntax: Syntax;
  readonly #code: ScriptCode;
  readonly #parent: PluginNode | undefined;
  readonly #context: NodeContext;
  #children: readonly PluginNode[] | undefined;
  #command: ParsedCommand | undefined;

  private constructor(syntax: Syntax, code: ScriptCode, parent: PluginNode | undefined, context: NodeContext) {
    this.#syntax = syntax;
    this.#code = code;
    this.#parent = parent;
    this.#context = context;
    context.nodes.set(syntax.of, this);
  }

  /** Returns the node for a whole file or a whole body. */
  static rootOf(code: ScriptCode, context: NodeContext, parent?: PluginNode): PluginNode {
    return new PluginNode({ kind: 'list', of: code.tree.root }, code, parent, context);
  }

  /** Returns the code that a node is in, and its span in that code. */
  static codeOf(node: PluginNode): { code: ScriptCode; span: Span } {
    return { code: node.#code, span: node.#span };
  }

  get kind(): Node['kind'] {
    return this.#syntax.kind === 'command' ? this.#syntax.of.kind : this.#syntax.kind;
  }

  get file(): string {
    return this.#code.file.source.path;
  }

  get line(): number {
    return this.#location.line;
  }

  get column(): number {
    return this.#location.column;
  }

  get text(): string {
    return this.#textOf(this.#span);
  }

  get parent(): PluginNode | undefined {
    return this.#parent;
  }

  get children(): readonly PluginNode[] {
    return (this.#children ??= Object.freeze([
      ...childrenOf(this.#syntax, this.#code).map((child) => new PluginNode(child, this.#code, this, this.#context)),
      ...this.#testBody(),
    ]));
  }

  get definition(): Definition | undefined {
    return this.#code.definition && this.#context.published(this.#code.definition);
  }

  get name(): string | undefined {
    const { kind, of } = this.#syntax;
    if (kind === 'assignment') return this.text.split(/[[+=]/, 1)[0];
    if (kind === 'parameter') return parameterOf(this.#code.tree.text, of)?.name;
    return kind === 'command' && of.kind === 'function' ? this.#textOf(of.name) : undefined;
  }

  get value(): string | undefined {
    const { kind, of } = this.#syntax;
    const literal = kind === 'word' ? literalOf(this.#code.tree.text, of) : undefined;
    return literal && readable(literal);
  }

  get operator(): string | undefined {
    const { kind, of } = this.#syntax;
    if (kind === 'redirect') return this.#textOf(of.operator);
    if (kind === 'parameter') return parameterOf(this.#code.tree.text, of)?.operator;
    return kind === 'pipeline' ? of.operator : undefined;
  }

  get command(): ParsedCommand | undefined {
    const call = this.#call;
    return call?.words.length ? (this.#command ??= this.#context.commandOf(this.#code, call, this)) : undefined;
  }

  walk(): PluginNode[] {
    const nodes: PluginNode[] = [];
    const visit = (node: PluginNode): void => {
      nodes.push(node);
      node.children.forEach(visit);
    };
    visit(this);
    return nodes;
  }

  /** Lets a plugin's author look at a tree with `JSON.stringify`. */
  toJSON(): object {
    const { kind, line, column, text, name, value, operator, children } = this;
    return { kind, line, column, text, name, value, operator, children };
  }

  get #call(): Call | undefined {
    const { kind, of } = this.#syntax;
    return kind === 'command' && of.kind === 'call' ? of : undefined;
  }

  get #span(): Span {
    const { kind, of } = this.#syntax;
    if (kind !== 'list') return of;
    if (!of.parent) return { start: 0, end: this.#code.tree.text.length };
    return { start: of.pipelines[0]?.start ?? of.start, end: of.pipelines.at(-1)?.end ?? of.start };
  }

  get #location(): Location {
    const { file, decoded } = this.#code;
    return linesOf(file.source).locate(spanInFile(file.source.text, decoded, this.#span).start);
  }

  #textOf(span: Span): string {
    return readable(textOf(this.#code.tree.text, span));
  }

  #testBody(): PluginNode[] {
    const { file, scope } = this.#code;
    const test = this.#call && this.#context.testDefinedBy(this.#call);
    const body = test && codeOfBody(file, test);
    return body ? [PluginNode.rootOf({ ...body, scope }, this.#context, this)] : [];
  }
}

const listSyntax = (of: List): Syntax => ({ kind: 'list', of });
const commandSyntax = (of: Command): Syntax => ({ kind: 'command', of });
const wordSyntax = (of: Word): Syntax => ({ kind: 'word', of });

function childrenOf({ kind, of }: Syntax, { tree }: ScriptCode): Syntax[] {
  switch (kind) {
    case 'list':
      return [
        ...of.pipelines.map((pipeline): Syntax => ({ kind: 'pipeline', of: pipeline })),
        ...(of === tree.root ? tree.comments : []).map((comment): Syntax => ({ kind: 'comment', of: comment })),
      ];
    case 'pipeline':
      return of.commands.map(commandSyntax);
    case 'command':
      return childrenOfCommand(of);
    case 'redirect':
      return [wordSyntax(of.target)];
    case 'comment':
      return [];
    default:
      return 'list' in of ? [listSyntax(of.list)] : expansionsIn(of);
  }
}

function childrenOfCommand(command: Command): Syntax[] {
  if (command.kind === 'function') return [commandSyntax(command.body)];
  const assignments = command.kind === 'call' ? command.assignments : [];
  return [
    ...assignments.map((of): Syntax => ({ kind: 'assignment', of })),
    ...command.words.map(wordSyntax),
    ...(command.kind === 'call' ? [] : command.lists.map(listSyntax)),
    ...command.redirects.map((of): Syntax => ({ kind: 'redirect', of })),
  ];
}

/** Returns the outermost parameters and substitutions in a word or a part. Quotes have no nodes of their own. */
function expansionsIn(holder: Word | Part): Syntax[] {
  return ('parts' in holder ? holder.parts : []).flatMap((part): Syntax[] =>
    part.kind === 'parameter' || part.kind === 'substitution' ? [{ kind: part.kind, of: part }] : expansionsIn(part),
  );
}
