/** Gives probes to the bodies and the functions of one script, and remembers where they stand. */
import { resolve } from 'node:path';
import type { LightMarks, Link, Marks, PreparedBody, Probes, Script, Site } from '../../runner/plugin.js';
import { type ParsedFile, parseFile } from '../definitions/file.js';
import { isPartOfLibrary } from '../definitions/library.js';
import { findFunction, isLibraryName, type Member, type Scope } from '../definitions/scope.js';
import { isOpen } from '../rules/unclosed-heredoc.js';
import { RefusedError, type Source, sourceOf } from '../source/source.js';
import { textOf } from '../syntax/queries.js';
import type { Call, Pipeline, Tree } from '../syntax/tree.js';
import { Edits } from './edits.js';
import type { Hazards } from './hazards.js';
import { excerptOf, linkInFile, linkOf } from './link.js';
import { looksAtItself, Onlookers } from './onlookers.js';
import type { Origin } from './origin.js';
import { isCompound, type Outcome, outcomesOf } from './outcomes.js';
import { canWait, lateProbe, type Names, probe, type Probed, type Probing } from './probe.js';
import { isQuick, QUICK_COMMANDS } from './quick.js';
import { isSourcing, probeSourcing } from './sourcing.js';

/** A function that makes tests runs outside them. */
const MAKES_TESTS = /\btest_expect_(?:success|failure|unstable)\b/;
const FUNCTION_NAME = /^[A-Za-z_][\w:.+-]*$/;

/** Works out a site's place, which only a failure needs. */
type Describe = (pipeline: Pipeline, owner: string | number, probed: Probed) => Site;

export class Prober {
  private readonly functionSites = new Map<string, () => Site>();
  private readonly helpers = new Set<string>();
  private readonly seen = new Set<ParsedFile>();
  /** No two share an id, so that what one left in the shell cannot pass for another's. */
  private places = 0;
  private onlookers: Onlookers | undefined;

  constructor(
    private readonly scope: Scope,
    private readonly hazards: Hazards,
    private readonly wrappers: readonly string[],
  ) {
    for (const { file } of scope.members) if (!isPartOfLibrary(scope, file)) this.learn(file);
  }

  /** Whether a body that is one call with plain words has more to say than those words. */
  wantsCall(body: string): boolean {
    const name = /^\s*(?:\w+=\S* +)*(\S*)/.exec(body)?.[1] ?? '';
    return this.helpers.has(name) || /^(?:[ef]?grep|test|command|source)$/.test(name);
  }

  /** Undefined if the script could notice any. */
  probesFor(text: string, probes: Probes | undefined): Probes | undefined {
    if (!probes || this.hazards.aliased) return undefined;
    const { listVariables, trace } = this.watching();
    if (listVariables) return undefined;
    // A body may have been built at run time.
    return !probes.traced && (trace || /\bset +-\w*x/.test(text)) ? { ...probes, traced: true } : probes;
  }

  /** Undefined if the script could notice them. */
  lightMarksFor(body: string, { light }: Marks): LightMarks | undefined {
    const { trace, listVariables, seeAllFunctions } = this.watching();
    return trace || listVariables || seeAllFunctions || /\bset +-\w*[ax]/.test(body) ? undefined : light;
  }

  quickIn(tree: Tree): (pipeline: Pipeline) => boolean {
    if (this.watching().slow) return () => false;
    const known = new Map<Pipeline, boolean>();
    return (pipeline) => {
      const quick = known.get(pipeline) ?? isQuick(tree, pipeline);
      known.set(pipeline, quick);
      return quick;
    };
  }

  /** `mayWait` says that the body is one chain, whose marks allow for a late probe. */
  probeBody(
    probing: Probing,
    links: readonly Pipeline[],
    origin: Origin | undefined,
    mayWait: boolean,
  ): Pick<PreparedBody, 'site' | 'lateProbe'> {
    const { tree, edits, probes, pipefail } = probing;
    const describe = describer((pipeline) => linkOf(tree, pipeline, origin), origin?.file.source);
    const outcomes = (): Outcome[] => outcomesOf(tree, tree.root, this.scope, pipefail);
    const sites = new Map<string, () => Site>();
    this.learnFunctions(tree);
    const names = this.names(tree.calls.some((call) => isSourcing(tree, call)));
    const chain = tree.root.pipelines;
    // The first link has a mark only if it is quick.
    const late = new Set(
      mayWait ? chain.filter((each, at) => (at > 0 || probing.isQuick(each)) && canWait(probing, each, names)) : [],
    );
    const indexes = new Map(late.size === links.length ? [] : links.map((link, index) => [link, index]));
    const held = new Set<unknown>();
    for (const outcome of indexes.size > 0 ? outcomes() : []) {
      const index = indexes.get(outcome.pipeline);
      if (index === undefined || late.has(outcome.pipeline)) continue;
      const place = { id: String(this.places++), owner: outcome.within.filter((each) => held.has(each)).length };
      const probed = probe(probing, outcome, place, names);
      if (!probed) continue;
      if (outcome.opens) held.add(outcome.opens);
      sites.set(place.id, () => describe(outcome.pipeline, index, probed));
    }
    this.probeFunctions(probing, describe);
    if (!this.watching().seeCallers) probeSourcing(probing, () => true);
    if (late.size > 0) edits.after(chain.at(-1)?.end ?? 0, `; ${probes.late} && :`);
    return {
      site: (id) => (sites.get(id) ?? this.functionSites.get(id))?.(),
      lateProbe: (index) => {
        const outcome = outcomes().find(({ pipeline }) => pipeline === links[index] && late.has(pipeline));
        if (!outcome) return undefined;
        const place = { id: String(this.places++), owner: 0 };
        const [text, probed] = lateProbe(probing, outcome, place);
        sites.set(place.id, () => describe(outcome.pipeline, index, probed));
        return Buffer.from(text, 'latin1');
      },
    };
  }

  /** Undefined if the file is to load as it is. */
  probeFile(script: Script, given: Probes, keepsName: boolean): string | undefined {
    const member = this.memberFor(script);
    const file = member?.file ?? this.parsed(script);
    if (!file || isPartOfLibrary(this.scope, file)) return undefined;
    if (!this.seen.has(file)) {
      this.hazards.add(file);
      this.learn(file);
      this.onlookers?.add(file.tree.text);
    }
    const { tree, source, includes } = file;
    const wanted = (call: Call): boolean => this.mayHaveHelpers(file, member, call.start);
    if (tree.functions.length === 0 && !includes.some(({ at }) => this.mayHaveHelpers(file, member, at)))
      return undefined;
    const isSafe = this.scope.script.standard && isSurelyParsed(file) && (keepsName || !looksAtItself(tree.text));
    const probes = isSafe ? this.probesFor('', given) : undefined;
    if (!probes || (this.watching().seeCallers && !keepsName) || this.watching().seeAllFunctions) return undefined;
    const pipefail = this.hazards.pipefail || tree.text.includes('pipefail');
    const probing = { tree, edits: new Edits(tree.text), probes, pipefail, isQuick: this.quickIn(tree) };
    this.probeFunctions(
      probing,
      describer((pipeline) => linkInFile(tree, pipeline, source), source),
      file.reach,
    );
    // The search for a copy would show in a trace.
    if (!this.watching().trace) probeSourcing(probing, wanted);
    return probing.edits.result();
  }

  private probeFunctions(probing: Probing, describe: Describe, reach = Infinity): void {
    const { tree, pipefail } = probing;
    if (tree.functions.length === 0 || this.watching().seeAllFunctions) return;
    const names = this.names();
    const watched = tree.functions.filter(({ name }) => names.isWatched(textOf(tree.text, name)));
    for (const { name, body, start, end } of tree.functions) {
      const owner = textOf(tree.text, name);
      if (end > reach || !isCompound(body) || !FUNCTION_NAME.test(owner) || isInSubstitution(tree, start)) continue;
      if (this.hazards.threatenFunction(owner) || MAKES_TESTS.test(textOf(tree.text, body))) continue;
      if (watched.some((each) => each.start <= start && end <= each.end)) continue;
      for (const outcome of outcomesOf(tree, body, this.scope, pipefail)) {
        const place = { id: String(this.places++), owner };
        const probed = probe(probing, outcome, place, names);
        if (probed) this.functionSites.set(place.id, () => describe(outcome.pipeline, owner, probed));
      }
    }
  }

  /** After a body has sourced a file, any name may be a helper's. */
  private names(sources = false): Names {
    const { names, seeAllFunctions } = this.watching();
    return {
      isHelper: (name) => this.helpers.has(name) || (sources && name !== '' && !QUICK_COMMANDS.includes(name)),
      isWatched: (name) => name !== '' && names.has(name),
      mayDefineFunctions: !seeAllFunctions,
    };
  }

  private watching(): Onlookers {
    if (this.onlookers) return this.onlookers;
    const onlookers = (this.onlookers = new Onlookers());
    for (const { file } of this.scope.members) if (!this.seen.has(file)) onlookers.addLibrary(file.tree);
    for (const { tree } of this.seen) onlookers.add(tree.text);
    onlookers.slow ||= QUICK_COMMANDS.some((name) => onlookers.names.has(name) || findFunction(this.scope, name));
    return onlookers;
  }

  private learn(file: ParsedFile): void {
    this.seen.add(file);
    this.learnFunctions(file.tree);
  }

  private learnFunctions({ text, functions }: Tree): void {
    for (const { name } of functions) this.helpers.add(textOf(text, name));
  }

  /** Whether the file that `holder` sources at `at` is worth asking the runner about. */
  private mayHaveHelpers(holder: ParsedFile, member: Member | undefined, at: number): boolean {
    const file = member?.sourced.find((each) => each.at === at)?.file;
    if (!file) return !isLibraryName(holder.includes.find((each) => each.at === at)?.target?.path ?? '');
    // Under a library's name, only a wrapper is no library.
    const hasFunctions = file.tree.functions.length > 0 && !isLibraryName(file.source.path);
    return !isPartOfLibrary(this.scope, file) && (hasFunctions || file.includes.length > 0);
  }

  /** The file may have changed since the script was inspected. */
  private memberFor({ path, content }: Script): Member | undefined {
    const absolute = resolve(path);
    const member = this.scope.members.find(({ file }) => resolve(file.source.path) === absolute);
    return member?.file.source.text === content.toString('latin1') ? member : undefined;
  }

  private parsed({ path, content }: Script): ParsedFile | undefined {
    try {
      return parseFile(sourceOf(path, content), this.wrappers);
    } catch (error) {
      if (error instanceof RefusedError) return undefined;
      throw error;
    }
  }
}

function describer(linkTo: (pipeline: Pipeline) => Link, source: Source | undefined): Describe {
  return (pipeline, owner, probed) => {
    const link = linkTo(pipeline);
    return { ...probed, link, owner, excerpt: excerptOf(source, link) };
  };
}

/** Whether the shell reads the file as the parser did. */
function isSurelyParsed({ tree, source, standard, reach }: ParsedFile): boolean {
  return (
    standard &&
    tree.text === source.text &&
    !source.bom &&
    source.crlf.length === 0 &&
    ![...tree.errors, ...tree.dangling, ...tree.heredocs.filter(isOpen)].some(({ start }) => start < reach)
  );
}

/** A function that is defined inside a substitution is gone with it. */
function isInSubstitution({ lists }: Tree, at: number): boolean {
  return lists.some(
    ({ role, start, pipelines }) => role === 'substitution' && start <= at && at < (pipelines.at(-1)?.end ?? 0),
  );
}
