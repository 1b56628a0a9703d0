/** Gives probes to the bodies and the functions of one script, and remembers where they stand. */
import { resolve } from '../../../runner/text/paths.js';
import type {
  InstrumentedFile,
  LightMarks,
  Marks,
  PreparedBody,
  Probes,
  Site,
} from '../../../runner/language/probes.js';
import type { Script } from '../../../runner/plugin.js';
import { type ParsedFile, parseFile } from '../../script/file.js';
import { isPartOfLibrary } from '../../script/library.js';
import { findFunction, isLibraryName, type Member, type Scope } from '../../script/scope.js';
import { isOpen } from '../../lint/rules/unclosed-heredoc.js';
import { RefusedError, type Source, sourceOf } from '../../script/source/source.js';
import { textOf } from '../../syntax/queries.js';
import type { Call, Compound, Pipeline, Tree } from '../../syntax/tree.js';
import { Rewriter } from '../rewriter.js';
import type { Hazards } from './hazards.js';
import { excerptOf, linkInFile, linkOf } from './link.js';
import { firstWordOf } from './first-word.js';
import { Onlookers } from './onlookers.js';
import type { Origin } from '../origin.js';
import { isCompound, outcomesOf } from './outcomes.js';
import { canWait, lateProbe, type Names, probe, type Probed, type Probing } from './probe.js';
import { isQuick, QUICK_COMMANDS } from './quick.js';
import { isSourcing, maySeeOwnName, probeSourcing } from './sourcing.js';

/** A function that makes tests runs outside them. */
const MAKES_TESTS = /\btest_expect_(?:success|failure|unstable)\b/;
const FUNCTION_NAME = /^[A-Za-z_][\w:.+-]*$/;

/** A command that has probes. Its place is worked out only for a failure. */
interface Placed {
  readonly tree: Tree;
  readonly pipeline: Pipeline;
  readonly owner: string | number;
  readonly probed: Probed;
  /** The body's definition, or the file that `tree` is the whole of. */
  readonly within: Origin | Source | undefined;
}

export class Prober {
  private readonly functionSites = new Map<string, Placed>();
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
    const { trace, listVariables, exportsAll } = this.watching();
    return trace || listVariables || exportsAll || /\bset +-\w*[ax]/.test(body) ? undefined : light;
  }

  quickIn(tree: Tree): (pipeline: Pipeline) => boolean {
    if (this.watching().slow) return () => false;
    const known = new Map<Pipeline, boolean>();
    return (pipeline) => {
      let quick = known.get(pipeline);
      if (quick === undefined) known.set(pipeline, (quick = isQuick(tree, pipeline)));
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
    const { tree, rewriter, probes, pipefail } = probing;
    const { scope, functionSites } = this;
    const sites = new Map<string, Placed>();
    const sources = tree.calls.some((call) => isSourcing(tree, call));
    if (tree.functions.length > 0) this.learnFunctions(tree);
    const names = this.names(sources);
    const chain = tree.root.pipelines;
    // The first link has a mark only if it is quick.
    const late = mayWait
      ? chain.filter((each, at) => (at > 0 || probing.isQuick(each)) && canWait(probing, each, names))
      : [];
    if (late.length !== links.length) {
      const indexes = new Map<Pipeline, number>();
      links.forEach((link, index) => indexes.set(link, index));
      late.forEach((link) => indexes.delete(link));
      const held = new Set<Compound>();
      for (const outcome of outcomesOf(tree, tree.root, scope, pipefail)) {
        const { pipeline, within, opens } = outcome;
        const index = indexes.get(pipeline);
        if (index === undefined) continue;
        const place = { id: String(this.places++), owner: within.filter((each) => held.has(each)).length };
        const probed = probe(probing, outcome, place, names);
        if (!probed) continue;
        if (opens) held.add(opens);
        sites.set(place.id, { tree, pipeline, owner: index, probed, within: origin });
      }
    }
    this.probeFunctions(probing, origin);
    if (sources) probeSourcing(probing, () => true);
    if (late.length > 0) rewriter.insert(chain.at(-1)?.end ?? 0, `; ${probes.late} && :`);
    return {
      site: (id) => siteOf(sites.get(id) ?? functionSites.get(id)),
      lateProbe: (index) => {
        const outcome = outcomesOf(tree, tree.root, scope, pipefail).find(({ pipeline }) => pipeline === links[index]);
        if (!outcome || !late.includes(outcome.pipeline)) return undefined;
        const place = { id: String(this.places++), owner: 0 };
        const [text, probed] = lateProbe(probing, outcome, place);
        sites.set(place.id, { tree, pipeline: outcome.pipeline, owner: index, probed, within: origin });
        return Buffer.from(text, 'latin1');
      },
    };
  }

  /** Undefined if the file is to load as it is. */
  probeFile(script: Script, given: Probes): InstrumentedFile | undefined {
    const member = this.memberFor(script);
    const file = member?.file ?? this.parsed(script);
    if (!file) return undefined;
    if (!this.seen.has(file)) {
      if (isPartOfLibrary(this.scope, file)) return undefined;
      this.hazards.add(file);
      this.learn(file);
      this.onlookers?.add(file.tree.text);
    }
    const { tree, source, includes } = file;
    const wanted = (call: Call): boolean => this.mayHaveHelpers(file, member, call.start);
    if (tree.functions.length === 0 && !includes.some(({ at }) => this.mayHaveHelpers(file, member, at)))
      return undefined;
    const isSafe = this.scope.script.standard && isSurelyParsed(file);
    const probes = isSafe ? this.probesFor('', given) : undefined;
    if (!probes || this.watching().seeAllFunctions) return undefined;
    const pipefail = this.hazards.pipefail || tree.text.includes('pipefail');
    const probing = { tree, rewriter: new Rewriter(tree.text), probes, pipefail, isQuick: this.quickIn(tree) };
    this.probeFunctions(probing, source, file.reach);
    // The search for a copy would show in a trace.
    if (!this.watching().trace) probeSourcing(probing, wanted);
    if (probing.rewriter.isEmpty) return undefined;
    const content = Buffer.from(probing.rewriter.result(), 'latin1');
    return { content, firstWord: firstWordOf(tree), needsOwnName: maySeeOwnName(file, file === this.scope.script) };
  }

  private probeFunctions(probing: Probing, within: Placed['within'], reach = Infinity): void {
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
        if (probed) this.functionSites.set(place.id, { tree, pipeline: outcome.pipeline, owner, probed, within });
      }
    }
  }

  /** After a body has sourced a file, any name may be a helper's. */
  private names(sources = false): Names {
    const { names, seeAllFunctions, exportsAll } = this.watching();
    return {
      isHelper: (name) => this.helpers.has(name) || (sources && name !== '' && !QUICK_COMMANDS.includes(name)),
      isWatched: (name) => name !== '' && names.has(name),
      mayDefineFunctions: !seeAllFunctions && !exportsAll,
    };
  }

  private watching(): Onlookers {
    if (this.onlookers) return this.onlookers;
    const onlookers = (this.onlookers = new Onlookers());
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
    return this.seen.has(file) && (hasFunctions || file.includes.length > 0);
  }

  /** The file may have changed since the script was inspected. */
  private memberFor({ path, content }: Script): Member | undefined {
    const text = content.toString('latin1');
    return this.scope.members.find(
      ({ file: { source } }) =>
        source.text === text && (source.path === path || resolve(source.path) === resolve(path)),
    );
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

function siteOf(placed: Placed | undefined): Site | undefined {
  if (!placed) return undefined;
  const { tree, pipeline, owner, probed, within } = placed;
  const isFile = within !== undefined && 'text' in within;
  const link = isFile ? linkInFile(tree, pipeline, within) : linkOf(tree, pipeline, within);
  return { ...probed, link, owner, excerpt: excerptOf(isFile ? within : within?.file.source, link) };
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
