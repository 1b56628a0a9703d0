/** Has the bodies of one script, and the functions that they may call, keep a route; and reads routes back. */
import type { Frame, RoutedBody, Routing } from '../../../runner/language/interception.js';
import { HOLE } from '../../script/decoded.js';
import type { Scope } from '../../script/scope.js';
import type { Origin } from '../origin.js';
import { parseWithinLimits } from '../rewriter.js';
import { textOf } from '../../syntax/queries.js';
import type { Command, FunctionDefinition, List, Span } from '../../syntax/tree.js';
import { type Code, Functions, type KnownFunction } from './functions.js';
import { locateInBody } from '../locate.js';
import { type Site, withRoute } from './sites.js';

/** A failure is one of the answers that this asks for. */
const ASKS_PREREQUISITE = 'test_have_prereq';
/** Such a function would notice that it has been defined somewhere else. */
const KNOWS_ITS_PLACE = /BASH_SOURCE|LINENO/;

/** A command with an expansion in its name, or an `eval`, may call any function. */
const BUILDS_NAME = /(?:^|[;&|(!{]|\b(?:then|do|else|if))[ \t]*[\w"-]*\$|\beval\b/m;

interface PlacedSite extends Site {
  readonly code: Code;
}

export class Router {
  private readonly sites: PlacedSite[] = [];
  private readonly functions: Functions;
  private readonly routed = new WeakMap<FunctionDefinition, Buffer>();
  private readonly helpers = new Set<string>();

  constructor(
    private readonly scope: Scope,
    private readonly routing: Routing,
  ) {
    this.functions = new Functions(scope, routing.takenOver !== undefined);
  }

  /** `body` is a byte string. */
  route(body: string, origin: Origin | undefined): RoutedBody | undefined {
    const tree = parseWithinLimits(body);
    if (!tree || tree.errors.length > 0 || !this.scope.script.standard) return undefined;
    const code = { tree, locate: (offset: number) => locateInBody(this.scope, origin, body, offset) };
    const functions = [...this.reachedFrom(body, origin)].map(([name, known]) => {
      const definition = this.routed.get(known.node) ?? this.insert(known, known.node, known.node);
      this.routed.set(known.node, definition);
      return { name, definition };
    });
    if (origin) this.functions.learn(code, origin);
    return {
      body: this.insert(
        code,
        tree.root,
        { start: 0, end: body.length },
        origin?.definition.body.text.includes(HOLE) ?? true,
      ),
      functions,
      reroute: (given) => this.reroute(given.toString('latin1')),
      stack: (route) => this.stack(route),
    };
  }

  /** By any mention of a name, since one may be an argument, or stand in a string. */
  private reachedFrom(body: string, origin: Origin | undefined): Map<string, KnownFunction> {
    const reached = new Map<string, KnownFunction>();
    const seen = new Set([ASKS_PREREQUISITE, ...(this.routing.takenOver ?? [])]);
    const texts = [body, ...(BUILDS_NAME.test(body) ? this.functions.own : [])];
    for (const text of texts) {
      for (const [name] of text.matchAll(/[A-Za-z_][\w:.+-]*/g)) {
        if (seen.has(name)) continue;
        seen.add(name);
        const known = this.functions.inForce(name, origin);
        if (!known || !canMove(known)) continue;
        reached.set(name, known);
        texts.push(textOf(known.tree.text, known.node));
      }
    }
    return reached;
  }

  private insert(code: Code, root: List | Command, span: Span, built = false): Buffer {
    const number = (site: Site): number => {
      if (site.helper !== undefined) this.helpers.add(site.helper);
      return this.sites.push({ ...site, code }) - 1;
    };
    return Buffer.from(withRoute(code.tree, root, span, { ...this.routing, number, built }), 'latin1');
  }

  /** It has no place in any file, so the route ends at the `eval`. */
  private reroute(code: string): Buffer | undefined {
    const tree = parseWithinLimits(code);
    if (!tree || tree.errors.length > 0) return undefined;
    const routed = withRoute(tree, tree.root, { start: 0, end: code.length }, { ...this.routing, built: true });
    return routed === code ? undefined : Buffer.from(routed, 'latin1');
  }

  private stack(route: string): Frame[] | undefined {
    const stack: PlacedSite[] = [];
    for (const id of route.split('.').slice(1).reverse()) {
      const site = this.sites[Number(id)];
      const inner = stack.at(-1);
      if (site && (!inner || this.mayLeadTo(site, inner))) stack.push(site);
    }
    if (stack.some(({ callee }) => callee === ASKS_PREREQUISITE)) return undefined;
    // Below the call that names the program there are only helpers that pass its words on.
    const named = stack.findIndex(({ namesProgram }) => namesProgram);
    return stack.slice(Math.max(0, named)).map(({ code, offset, helper }) => ({ at: code.locate(offset), helper }));
  }

  /** In some shells an assignment outlasts the function that it stood before, and so leaves a finished call in the route. */
  private mayLeadTo({ callee, helper }: Site, inner: Site): boolean {
    return callee === inner.helper || (helper !== inner.helper && !this.helpers.has(callee));
  }
}

function canMove({ tree: { text, heredocs }, node }: KnownFunction): boolean {
  const endsLater = heredocs.some(
    ({ start, content }) => node.start < start && start < node.end && content.end > node.end,
  );
  return !endsLater && !KNOWS_ITS_PLACE.test(textOf(text, node));
}
