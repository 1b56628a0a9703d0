/** A script as plugins see it: its syntax trees, and what the analyses say about its commands. */
import type { Definition, ParsedCommand, ParsedScript } from '../../../runner/plugin.js';
import { asBytes, readable } from '../../../runner/text/bytes.js';
import { ANY_WRAPPER, innerInvocation } from '../../analysis/commands/invocation.js';
import { accessOf, type AccessKind } from '../../analysis/files/access.js';
import { failureOf } from '../../analysis/status/failure-effect.js';
import { codeOfFile, type ScriptCode } from '../../script/code.js';
import type { ParsedFile } from '../../script/file.js';
import type { TestDefinition } from '../../script/find.js';
import { PublishedDefinition } from '../../script/published.js';
import type { Scope } from '../../script/scope.js';
import { type DefinedFunction, definitionsIn, definitionsOf } from '../../script/symbols/definitions.js';
import { lastStarted } from '../../syntax/search.js';
import type { Call, Command, Word } from '../../syntax/tree.js';
import { contentOf } from '../fix/apply.js';
import { type NodeContext, PluginNode } from './nodes.js';

/**
 * Returns the script as plugins see it. No tree is built until a plugin asks for one. `definitions` are those of the
 * script and its sourced files.
 */
export function parsedScriptOf(scope: Scope, definitions: readonly PublishedDefinition[]): ParsedScript {
  let built: ScriptTrees | undefined;
  const trees = (): ScriptTrees => (built ??= new ScriptTrees(scope, definitions));
  const { source } = scope.script;
  return {
    path: source.path,
    content: Buffer.from(contentOf(source), 'latin1'),
    get tree() {
      return trees().rootOf(scope.script);
    },
    get functions() {
      return trees().functions;
    },
    walk: () => {
      const sourced = definitions.filter(({ file }) => file !== scope.script);
      const roots = [trees().rootOf(scope.script), ...sourced.flatMap((each) => trees().bodyOf(each) ?? [])];
      return roots.flatMap((root) => root.walk());
    },
    treeOf: (definition) => trees().bodyOf(definition),
  };
}

class ScriptTrees implements NodeContext {
  readonly nodes = new Map<object, PluginNode>();
  private readonly byCall: ReadonlyMap<Call, PublishedDefinition>;
  private functionNodes: readonly PluginNode[] | undefined;

  constructor(
    private readonly scope: Scope,
    definitions: readonly PublishedDefinition[],
  ) {
    this.byCall = new Map(definitions.map((each) => [each.definition.call, each]));
  }

  rootOf(file: ParsedFile): PluginNode {
    return this.nodes.get(file.tree.root) ?? PluginNode.rootOf({ ...codeOfFile(file), scope: this.scope }, this);
  }

  bodyOf(definition: Definition): PluginNode | undefined {
    if (!(definition instanceof PublishedDefinition)) return undefined;
    const { call } = definition.definition;
    const body = this.nodeOf(definition.file, call.start, call)?.children.at(-1);
    return body?.definition ? body : undefined;
  }

  get functions(): readonly PluginNode[] {
    return (this.functionNodes ??= Object.freeze(
      this.scope.members.flatMap(({ file }) => definitionsIn(file).flatMap((each) => this.functionNode(each) ?? [])),
    ));
  }

  testDefinedBy(call: Call): TestDefinition | undefined {
    return this.byCall.get(call)?.definition;
  }

  published({ call }: TestDefinition): Definition | undefined {
    return this.byCall.get(call);
  }

  commandOf(code: ScriptCode, call: Call, node: PluginNode): ParsedCommand {
    const { name, options, operands } = innerInvocation(code.tree.text, call, ANY_WRAPPER);
    // This creates the nodes of the call's words.
    node.walk();
    const nodesOf = (words: readonly Word[]): PluginNode[] => words.flatMap((word) => this.nodes.get(word) ?? []);
    const findCallee = (): PluginNode | undefined =>
      this.functionNode(definitionsOf(this.scope, name).findLast((each) => each.node));
    return {
      name: readable(asBytes(name)),
      options: options.map(({ name, value }) => ({
        name: readable(asBytes(name)),
        value: value && readable(asBytes(value)),
      })),
      operands: nodesOf(operands),
      get callee() {
        return findCallee();
      },
      get failsTest() {
        const { must, may } = failureOf(code, call);
        return { must, may };
      },
      get files() {
        const { text } = code.tree;
        const accesses = [
          ...call.words.slice(1).map((word) => accessOf(text, { command: call, word, redirect: undefined })),
          ...call.redirects.map((redirect) => accessOf(text, { command: call, word: redirect.target, redirect })),
        ];
        const files = (...kinds: AccessKind[]): PluginNode[] =>
          nodesOf(accesses.filter(({ kind }) => kinds.includes(kind)).map(({ word }) => word));
        return { read: files('read'), written: files('overwrite', 'append', 'write') };
      },
    };
  }

  private functionNode(defined: DefinedFunction | undefined): PluginNode | undefined {
    return defined?.node && this.nodeOf(defined.code.file, defined.at, defined.node);
  }

  /** Returns the node for a command at the file offset `at`. Only the top-level pipeline that contains it is built. */
  private nodeOf(file: ParsedFile, at: number, command: Command): PluginNode | undefined {
    if (!this.nodes.has(command)) this.rootOf(file).children[lastStarted(file.tree.root.pipelines, at)]?.walk();
    return this.nodes.get(command);
  }
}
