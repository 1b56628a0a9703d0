/** Adds marks and probes to the bodies and the files of one script. */
import type { ByteString } from '../../../runner/text/bytes.js';
import type { InstrumentedFile, Link, Marks, PreparedBody, Probes } from '../../../runner/language/probes.js';
import type { LintSettings, Script } from '../../../runner/plugin.js';
import { enablesOption } from '../../analysis/shell-options.js';
import type { ParsedFile } from '../../script/file.js';
import type { PublishedDefinition } from '../../script/published.js';
import type { Scope } from '../../script/scope.js';
import { parseWithinLimits } from '../../syntax/parse.js';
import { Rewriter } from '../rewriter.js';
import { UnsafeCode } from './unsafe-code.js';
import type { Tree } from '../../syntax/tree.js';
import { insertMarks, mayRunDuring } from './insert.js';
import { excerptOf, linkOf } from './link.js';
import { markNegations } from './negations.js';
import { Prober } from './prober.js';

/** The size of the cache of prepared bodies. It is enough for the definitions in one loop. */
const MAX_REMEMBERED = 64;
const MAX_REMEMBERED_BYTES = 16 * 1024;

/** Matches a body that is one command with plain words. It needs no mark, so it is usually not parsed. */
const ONE_CALL =
  /^[ \t\n]*(?!(?:if|then|elif|else|fi|for|select|while|until|do|done|case|esac|in|function|time|coproc)\b)[\w:][\w ./=:+,-]*(?:\n[ \t\n]*)?$/;

const noLink = (): undefined => undefined;

interface Remembered {
  readonly origin: PublishedDefinition | undefined;
  readonly marks: Marks;
  readonly helpers: number;
  readonly prepared: PreparedBody;
}

export class Preparer {
  private readonly remembered = new Map<string, Remembered>();
  private readonly unsafe: UnsafeCode;
  private readonly prober: Prober;

  /** `checkFor` chooses the form of the exit-117 check. */
  constructor(
    private readonly scope: Scope,
    private readonly settings: LintSettings,
    private readonly checkFor: (body: Tree, origin: PublishedDefinition | undefined) => PreparedBody['check'],
  ) {
    this.unsafe = new UnsafeCode(scope);
    this.prober = new Prober(scope, this.unsafe, settings.wrappers);
  }

  /** The files that the script has sourced from paths that were not known before the run. */
  get loadedFiles(): readonly ParsedFile[] {
    return this.prober.loaded;
  }

  /** Instruments a body. */
  prepare(body: ByteString, origin: PublishedDefinition | undefined, marks: Marks): PreparedBody {
    if (ONE_CALL.test(body) && !(marks.probes && this.prober.wantsCall(body)))
      return {
        check: 'plain',
        link: (index) => this.prepareAnew(body, origin, marks).link(index),
        excerpt: (index) => this.prepareAnew(body, origin, marks).excerpt?.(index),
      };
    // Outside any loop or function, a definition makes one test.
    if (origin && origin.definition.call.list === origin.file.tree.root) return this.prepareAnew(body, origin, marks);
    const { remembered, unsafe } = this;
    const known = remembered.get(body);
    if (known && known.origin === origin && known.marks === marks && known.helpers === unsafe.known)
      return known.prepared;
    const prepared = this.prepareAnew(body, origin, marks);
    if (remembered.size >= MAX_REMEMBERED) remembered.clear();
    if (body.length <= MAX_REMEMBERED_BYTES) remembered.set(body, { origin, marks, helpers: unsafe.known, prepared });
    return prepared;
  }

  probe(file: Script, probes: Probes): InstrumentedFile | undefined {
    return this.prober.probeFile(file, probes);
  }

  /** Returns a function that forgets the probes that are added after this call. */
  saveProbes(): () => void {
    const { sites } = this.prober;
    const { nextId } = sites;
    this.remembered.clear();
    return () => sites.forgetFrom(nextId);
  }

  private prepareAnew(body: ByteString, origin: PublishedDefinition | undefined, marks: Marks): PreparedBody {
    const { scope, settings, unsafe, prober } = this;
    const tree = parseWithinLimits(body);
    if (tree?.heredocs.some(({ closed }) => !closed)) return { check: 'isolated', unclosedHeredoc: true, link: noLink };
    if (!tree || tree.errors.length > 0 || tree.dangling.length > 0) return { check: 'isolated', link: noLink };
    const check = this.checkFor(tree, origin);
    const rewriter = new Rewriter(body);
    const isUnsafe = unsafe.includesBody(tree) || (marks.tracesRedirections && prober.isTraced(tree));
    const probes = isUnsafe ? undefined : prober.probesFor(marks.probes, tree);
    const pipefail = unsafe.pipefail || enablesOption(tree, 'pipefail');
    const light = isUnsafe ? undefined : prober.lightMarksFor(tree, marks);
    const isQuick = prober.quickIn(tree);
    const links = insertMarks(tree, { marks, light, isQuick, rewriter, scope, pipefail });
    if (isUnsafe && !rewriter.isEmpty) return { check, link: noLink };
    if (!isUnsafe && settings.enabled) markNegations(tree, links, scope, marks, rewriter);
    const mayWait =
      light?.pass !== undefined && check === 'plain' && body[(tree.root.pipelines.at(-1)?.end ?? 0) - 1] !== '\\';
    const probed = probes && prober.probeBody({ tree, rewriter, probes, pipefail, isQuick }, links, origin, mayWait);
    const link = (index: number): Link | undefined => links[index] && linkOf(tree, links[index], origin);
    return {
      check,
      marked: rewriter.isEmpty ? undefined : Buffer.from(rewriter.result(), 'latin1'),
      link,
      excerpt: (index) => excerptOf(origin?.file.source, link(index)),
      mayRunDuring: (index, offset) => mayRunDuring(tree, links, isQuick, index, offset),
      site: probed?.site,
      lateProbe: probed?.lateProbe,
    };
  }
}
