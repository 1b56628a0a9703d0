/** Adds probes to the bodies and the functions of one script, and records their call sites. */
import { resolve } from '../../../runner/text/paths.js';
import type {
  InstrumentedFile,
  LightMarks,
  Marks,
  PreparedBody,
  Probes,
  ProbeSite,
} from '../../../runner/language/probes.js';
import type { Script } from '../../../runner/plugin.js';
import { enablesOption } from '../../analysis/shell-options.js';
import { type ParsedFile, parseFile } from '../../script/file.js';
import { isPartOfLibrary } from '../../script/library.js';
import { findFunction, isLibraryName, type Member, type Scope } from '../../script/scope.js';
import { RefusedError, sourceOf } from '../../script/source/source.js';
import { textOf } from '../../syntax/queries.js';
import { spanContaining } from '../../syntax/search.js';
import type { Call, Compound, Pipeline, Tree } from '../../syntax/tree.js';
import { bodyCode, type CallSite, CallSiteTable, type Code, fileCode } from '../call-sites.js';
import { Rewriter } from '../rewriter.js';
import type { UnsafeCode } from './unsafe-code.js';
import { excerptOf, linkInFile, linkOf } from './link.js';
import { firstWordOf } from './first-word.js';
import { Introspection } from './introspection.js';
import type { Origin } from '../../script/origin.js';
import { isCompound, outcomesOf } from './outcomes.js';
import { canWait, lateProbe, type Names, probe, type Probed, type Probing } from './probe.js';
import { isQuick, QUICK_COMMANDS } from './quick.js';
import { probeSecrets } from './secrets.js';
import { isSourcing, maySeeOwnName, probeSourcing } from './sourcing.js';

/** A function that mentions one of these defines tests. It runs outside any test, so it gets no probes. */
const TEST_FUNCTION = /\btest_expect_(?:success|failure|unstable)\b/g;
const FUNCTION_NAME = /^[A-Za-z_][\w:.+-]*$/;

/** What the table of call sites keeps about a command that has probes. */
interface ProbedCommand {
  readonly pipeline: Pipeline;
  readonly owner: string | number;
  readonly probed: Probed;
}

export class Prober {
  /** The sourced files that are not members of the scope. */
  readonly loaded: ParsedFile[] = [];
  readonly sites = new CallSiteTable<ProbedCommand>();
  private readonly helpers = new Set<string>();
  private readonly seen = new Set<ParsedFile>();
  private introspection: Introspection | undefined;

  constructor(
    private readonly scope: Scope,
    private readonly unsafe: UnsafeCode,
    private readonly wrappers: readonly string[],
  ) {
    for (const { file } of scope.members) if (!isPartOfLibrary(scope, file)) this.learn(file);
  }

  /** Returns whether a body that is one command with plain words needs probes to explain its failure. */
  wantsCall(body: string): boolean {
    const name = /^\s*(?:\w+=\S* +)*(\S*)/.exec(body)?.[1] ?? '';
    return this.helpers.has(name) || /^(?:[ef]?grep|test|command|source)$/.test(name);
  }

  /** Returns the probes to use in a file or in `body`, or undefined if the script could notice them. */
  probesFor(probes: Probes | undefined, body?: Tree): Probes | undefined {
    if (!probes || this.unsafe.aliased) return undefined;
    if (this.introspects().listVariables) return undefined;
    if (!this.isTraced(body)) return probes;
    return probes.tracesRedirections ? undefined : { ...probes, traced: true };
  }

  /** Returns whether the script uses `set -x`. A `body` is searched too, because it may have been built at run time. */
  isTraced(body?: Tree): boolean {
    return this.introspects().trace || (body !== undefined && enablesOption(body, 'xtrace'));
  }

  /** Returns the light marks, or undefined if the script could notice them. */
  lightMarksFor(body: Tree, { light }: Marks): LightMarks | undefined {
    const { listVariables, exportsAll } = this.introspects();
    return listVariables || exportsAll || this.isTraced(body) || enablesOption(body, 'allexport') ? undefined : light;
  }

  quickIn(tree: Tree): (pipeline: Pipeline) => boolean {
    if (this.introspects().slow) return () => false;
    const known = new Map<Pipeline, boolean>();
    return (pipeline) => {
      let quick = known.get(pipeline);
      if (quick === undefined) known.set(pipeline, (quick = isQuick(tree, pipeline)));
      return quick;
    };
  }

  /** Adds probes to a body. `mayWait` says that it is one chain whose marks allow a probe to be run after a failure. */
  probeBody(
    probing: Probing,
    links: readonly Pipeline[],
    origin: Origin | undefined,
    mayWait: boolean,
  ): Pick<PreparedBody, 'site' | 'lateProbe'> {
    const { tree, rewriter, probes, pipefail } = probing;
    const { scope } = this;
    const code = bodyCode(tree, origin, scope);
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
      const framed = new Set<Compound>();
      for (const outcome of outcomesOf({ tree, scope }, tree.root, pipefail)) {
        const { pipeline, within, opens } = outcome;
        const index = indexes.get(pipeline);
        if (index === undefined) continue;
        const place = { id: String(this.sites.nextId), owner: within.filter((each) => framed.has(each)).length };
        const probed = probe(probing, outcome, place, names);
        if (!probed) continue;
        if (opens) framed.add(opens);
        this.addSite(code, { pipeline, owner: index, probed });
      }
    }
    this.probeFunctions(probing, code);
    if (sources) probeSourcing(probing, () => true);
    if (late.length > 0) rewriter.insert(chain.at(-1)?.end ?? 0, `; ${probes.late} && :`);
    return {
      site: (id) => {
        const site = this.sites.get(Number(id));
        // An earlier test's body may have left frames in the shell.
        return site && (site.helper !== undefined || site.code === code) ? siteOf(site) : undefined;
      },
      lateProbe: (index) => {
        const outcome = outcomesOf({ tree, scope }, tree.root, pipefail).find(
          ({ pipeline }) => pipeline === links[index],
        );
        if (!outcome || !late.includes(outcome.pipeline)) return undefined;
        const place = { id: String(this.sites.nextId), owner: 0 };
        const [text, probed] = lateProbe(probing, outcome, place);
        this.addSite(code, { pipeline: outcome.pipeline, owner: index, probed });
        return Buffer.from(text, 'latin1');
      },
    };
  }

  /** Returns a file with probes in its functions, or undefined if it must load unchanged. */
  probeFile(script: Script, given: Probes): InstrumentedFile | undefined {
    const member = this.memberFor(script);
    const file = member?.file ?? this.parsed(script);
    if (!file) return undefined;
    if (!this.seen.has(file)) {
      if (isPartOfLibrary(this.scope, file)) return undefined;
      this.loaded.push(file);
      this.unsafe.add(file);
      this.learn(file);
      this.introspection?.add(file);
    }
    const { tree, includes } = file;
    const wanted = (call: Call): boolean => this.mayHaveHelpers(file, member, call.start);
    if (tree.functions.length === 0 && !includes.some(({ at }) => this.mayHaveHelpers(file, member, at)))
      return undefined;
    const isSafe = this.scope.script.standard && isSurelyParsed(file);
    const probes = isSafe ? this.probesFor(given) : undefined;
    if (!probes || this.introspects().seeAllFunctions) return undefined;
    const pipefail = this.unsafe.pipefail || enablesOption(tree, 'pipefail');
    const probing = { tree, rewriter: new Rewriter(tree.text), probes, pipefail, isQuick: this.quickIn(tree) };
    this.probeFunctions(probing, fileCode(file), file.reach);
    // The search for a copy would show in a trace.
    if (!this.introspects().trace) probeSourcing(probing, wanted);
    if (probing.rewriter.isEmpty) return undefined;
    const content = Buffer.from(probing.rewriter.result(), 'latin1');
    return { content, firstWord: firstWordOf(tree), needsOwnName: maySeeOwnName(file, file === this.scope.script) };
  }

  private addSite(code: Code, command: ProbedCommand): void {
    const helper = typeof command.owner === 'string' ? command.owner : undefined;
    this.sites.add({ code, offset: command.pipeline.start, helper, ...command });
  }

  private probeFunctions(probing: Probing, code: Code, reach = Infinity): void {
    const { tree, pipefail } = probing;
    if (tree.functions.length === 0 || this.introspects().seeAllFunctions) return;
    const names = this.names();
    const watched = tree.functions.filter(({ name }) => names.isWatched(textOf(tree.text, name)));
    for (const { name, body, start, end } of tree.functions) {
      const owner = textOf(tree.text, name);
      if (end > reach || !isCompound(body) || !FUNCTION_NAME.test(owner) || isInSubstitution(tree, start)) continue;
      if (this.unsafe.includesFunction(owner) || makesTests(tree, body)) continue;
      if (watched.some((each) => each.start <= start && end <= each.end)) continue;
      for (const outcome of outcomesOf({ tree, scope: this.scope }, body, pipefail)) {
        const place = { id: String(this.sites.nextId), owner };
        const probed = probe(probing, outcome, place, names);
        if (probed) this.addSite(code, { pipeline: outcome.pipeline, owner, probed });
      }
      probeSecrets(probing, body, owner);
    }
  }

  /** Returns what is known about command names. If the body `sources` a file, any name may be a helper. */
  private names(sources = false): Names {
    const { names, seeAllFunctions, exportsAll } = this.introspects();
    return {
      isHelper: (name) => this.helpers.has(name) || (sources && name !== '' && !QUICK_COMMANDS.includes(name)),
      isWatched: (name) => name !== '' && names.has(name),
      mayDefineFunctions: !seeAllFunctions && !exportsAll,
    };
  }

  private introspects(): Introspection {
    if (this.introspection) return this.introspection;
    const introspection = (this.introspection = new Introspection());
    for (const file of this.seen) introspection.add(file);
    introspection.slow ||= QUICK_COMMANDS.some(
      (name) => introspection.names.has(name) || findFunction(this.scope, name),
    );
    return introspection;
  }

  private learn(file: ParsedFile): void {
    this.seen.add(file);
    this.learnFunctions(file.tree);
  }

  private learnFunctions({ text, functions }: Tree): void {
    for (const { name } of functions) this.helpers.add(textOf(text, name));
  }

  /** Returns whether the file that `holder` sources at `at` may define helpers, so that the runner must be asked. */
  private mayHaveHelpers(holder: ParsedFile, member: Member | undefined, at: number): boolean {
    const file = member?.sourced.find((each) => each.at === at)?.file;
    if (!file) return !isLibraryName(holder.includes.find((each) => each.at === at)?.target?.path ?? '');
    // A file with a library's name gets probes only if it is a wrapper that sources other files.
    const hasFunctions = file.tree.functions.length > 0 && !isLibraryName(file.source.path);
    return this.seen.has(file) && (hasFunctions || file.includes.length > 0);
  }

  /** Returns the inspected file with this path and content. A file that has changed since then is not found. */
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

function siteOf({ code, pipeline, owner, probed }: CallSite & ProbedCommand): ProbeSite {
  const { tree, source, origin } = code;
  const link = source && !origin ? linkInFile(tree, pipeline, source) : linkOf(tree, pipeline, origin);
  return { ...probed, link, owner, excerpt: excerptOf(source, link) };
}

function makesTests({ text, comments }: Tree, body: Compound): boolean {
  const matches = [...textOf(text, body).matchAll(TEST_FUNCTION)];
  return matches.some(({ index }) => !spanContaining(comments, body.start + index));
}

/** Returns whether the shell is certain to read the file in the same way as shtest's parser. */
export function isSurelyParsed({ tree, source, standard, reach }: ParsedFile): boolean {
  return (
    standard &&
    tree.text === source.text &&
    !source.bom &&
    source.crlf.length === 0 &&
    ![...tree.errors, ...tree.dangling, ...tree.heredocs.filter(({ closed }) => !closed)].some(
      ({ start }) => start < reach,
    )
  );
}

/** Returns whether an offset is inside `$( )`, where a function definition does not last. */
function isInSubstitution({ lists }: Tree, at: number): boolean {
  return lists.some(
    ({ role, start, pipelines }) => role === 'substitution' && start <= at && at < (pipelines.at(-1)?.end ?? 0),
  );
}
