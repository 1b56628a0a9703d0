/** Instruments one script's bodies, and the functions that they may call, for an audit. Also decodes call paths. */
import { bytesIn, type ByteString } from '../../../runner/text/bytes.js';
import type { Frame, InterceptedBody, InterceptionOptions } from '../../../runner/language/interception.js';
import { HOLE } from '../../script/decoded.js';
import type { Scope } from '../../script/scope.js';
import { isDefined } from '../../script/symbols/definitions.js';
import { valueOf } from '../../script/words.js';
import { textOf } from '../../syntax/queries.js';
import type { Command, FunctionDefinition, List, Span, Tree } from '../../syntax/tree.js';
import { bodyCode, type CallSite, CallSiteTable, type Code } from '../call-sites.js';
import type { Origin } from '../../script/origin.js';
import { parseWithinLimits } from '../../syntax/parse.js';
import { type AuditedCall, type CallOptions, containsPath, instrumentCalls } from './calls.js';
import { Functions, type KnownFunction } from './functions.js';
import { useOfWord } from './wrappers.js';

/**
 * The calls that this function makes are not audited, because their failure only means that a prerequisite is missing.
 */
const CHECKS_PREREQUISITE = 'test_have_prereq';
/** A function that uses these variables would behave differently if it were defined again somewhere else. */
const READS_OWN_LOCATION = /BASH_SOURCE|LINENO/;
const NAME = /[A-Za-z_][\w:.+-]*/g;

export class Interceptor {
  private readonly sites = new CallSiteTable<AuditedCall>();
  private readonly functions: Functions;
  private readonly options: CallOptions;
  private readonly instrumented = new Map<FunctionDefinition, Buffer>();
  /** The names of the functions that contain an instrumented call. */
  private readonly helpers = new Set<string>();

  constructor(
    private readonly scope: Scope,
    options: InterceptionOptions,
  ) {
    this.functions = new Functions(scope, options.takenOver !== undefined);
    this.options = { ...options, isFunction: (name) => isDefined(scope, name) };
  }

  /** Instruments a body. If it cannot be parsed, it is left as it is, and only the shim in `PATH` sees calls. */
  instrument(body: ByteString, origin: Origin | undefined): InterceptedBody {
    const tree = this.scope.script.standard ? parseWithinLimits(body) : undefined;
    const { programs } = this.options;
    const common = {
      instrumentEval: (code: Buffer) => this.instrumentEval(bytesIn(code)),
      useOfWord,
      stack: (callPath: string) => this.stack(callPath),
    };
    if (!tree || tree.errors.length > 0)
      return {
        ...common,
        body: Buffer.from(body, 'latin1'),
        functions: [],
        hasUnreachablePath: containsPath(body, programs),
      };

    const { known, skipped } = this.reachableFrom(tree, origin);
    this.functions.noteBody(tree, origin);
    const functions = [...known].map(([name, code]) => {
      const definition = this.instrumented.get(code.node) ?? this.instrumentCode(code, code.node, code.node);
      this.instrumented.set(code.node, definition);
      return { name, definition };
    });
    const code = bodyCode(tree, origin, this.scope);
    const built = origin?.definition.body.text.includes(HOLE) ?? true;
    return {
      ...common,
      body: this.instrumentCode(code, tree.root, { start: 0, end: body.length }, built),
      functions,
      hasUnreachablePath: [...skipped, ...textsForOthers(tree)].some((text) => containsPath(text, programs)),
    };
  }

  /**
   * Returns the functions that a body may call: those that can be instrumented, and the text of those that cannot.
   * Any occurrence of a name counts, because it may be an argument or part of a string.
   */
  private reachableFrom(
    tree: Tree,
    origin: Origin | undefined,
  ): { known: Map<string, KnownFunction>; skipped: string[] } {
    const known = new Map<string, KnownFunction>();
    const skipped: string[] = [];
    const seen = new Set([CHECKS_PREREQUISITE, ...(this.options.takenOver ?? [])]);
    const texts = [tree.text, ...(mayCallAnything(tree) ? this.functions.ownNames : [])];
    for (const text of texts) {
      for (const [name] of text.matchAll(NAME)) {
        if (seen.has(name)) continue;
        seen.add(name);
        const inForce = this.functions.inForce(name, origin);
        if (inForce && canRedefine(inForce)) {
          known.set(name, inForce);
          texts.push(textOf(inForce.tree.text, inForce.node));
        } else skipped.push(...this.functions.ownTextsOf(name));
      }
    }
    return { known, skipped };
  }

  private instrumentCode(code: Code, root: List | Command, span: Span, built = false): Buffer {
    const register = (site: AuditedCall): number => {
      if (site.helper !== undefined) this.helpers.add(site.helper);
      return this.sites.add({ ...site, code });
    };
    return Buffer.from(instrumentCalls(code.tree, root, span, { ...this.options, register, built }), 'latin1');
  }

  /** Instruments the code that is given to `eval`. That code is in no file, so its call path ends at the `eval`. */
  private instrumentEval(code: ByteString): Buffer | undefined {
    const tree = parseWithinLimits(code);
    if (!tree || tree.errors.length > 0) return undefined;
    const changed = instrumentCalls(tree, tree.root, { start: 0, end: code.length }, { ...this.options, built: true });
    return changed === code ? undefined : Buffer.from(changed, 'latin1');
  }

  private stack(callPath: string): Frame[] | undefined {
    const stack: (CallSite & AuditedCall)[] = [];
    for (const id of callPath.split('.').slice(1).reverse()) {
      const site = this.sites.get(Number(id));
      const inner = stack.at(-1);
      if (site && (!inner || this.mayLeadTo(site, inner))) stack.push(site);
    }
    if (stack.some(({ callee }) => callee === CHECKS_PREREQUISITE)) return undefined;
    // The calls inside the one that names the program are in helpers that only pass their arguments on.
    const named = stack.findIndex(({ namesProgram }) => namesProgram);
    return stack.slice(Math.max(0, named)).map(({ code, offset, helper }) => ({ at: code.locate(offset), helper }));
  }

  /**
   * Returns whether one call can have led to the call `inner`. In some shells an assignment before a function call
   * outlasts the call, which leaves a stale number in the path.
   */
  private mayLeadTo({ callee, helper }: AuditedCall, inner: AuditedCall): boolean {
    return callee === inner.helper || (helper !== inner.helper && !this.helpers.has(callee));
  }
}

/** Returns whether code has an `eval`, or a command with an expansion in its name. */
function mayCallAnything({ text, calls }: Tree): boolean {
  const names = calls.flatMap(({ words }) => words.slice(0, 1).map((word) => valueOf(text, word)));
  return names.some((name) => name === 'eval' || name.includes(HOLE));
}

/** Returns the texts that code passes to other programs to interpret: here-docs, and variables set for one command. */
function textsForOthers({ text, heredocs, calls }: Tree): string[] {
  const assignments = calls.flatMap((call) => (call.words.length > 0 ? call.assignments : []));
  return [...heredocs.map(({ content }) => content), ...assignments].map((span) => textOf(text, span));
}

/** Returns whether a function's text is complete, and means the same wherever it is evaluated. */
function canRedefine({ tree: { text, heredocs }, node }: KnownFunction): boolean {
  const endsLater = heredocs.some(
    ({ start, content }) => node.start < start && start < node.end && content.end > node.end,
  );
  return !endsLater && !READS_OWN_LOCATION.test(textOf(text, node));
}
