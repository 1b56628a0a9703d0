/** Prepares a file to be loaded from a copy, without probes in its functions. */
import type { InstrumentedFile, Probes } from '../../../runner/language/probes.js';
import type { Script } from '../../../runner/plugin.js';
import { parseFile } from '../../script/file.js';
import { isLibraryName, type Scope } from '../../script/scope.js';
import { sourceOf } from '../../script/source/source.js';
import type { Call } from '../../syntax/tree.js';
import { Rewriter } from '../rewriter.js';
import { firstWordOf } from './first-word.js';
import { isSurelyParsed } from './prober.js';
import { maySeeOwnName, probeSourcing } from './sourcing.js';

/**
 * Returns a copy of the inspected script or of another file. With `source`, the copy asks the runner about each file
 * that it sources, except the test library.
 */
export function copyOf(
  scope: Scope,
  { path, content }: Script,
  source: Probes['source'] | undefined,
): InstrumentedFile {
  const isScript = path === scope.script.source.path;
  const file = isScript ? scope.script : parseFile(sourceOf(path, content), []);
  if (!isSurelyParsed(file)) return { content, firstWord: undefined, needsOwnName: true };
  const { tree, includes } = file;
  const rewriter = new Rewriter(tree.text);
  const isWanted = ({ start }: Call): boolean =>
    !isLibraryName(includes.find(({ at }) => at === start)?.target?.path ?? '');
  if (source) probeSourcing({ tree, rewriter, probes: { source } }, isWanted);
  return {
    content: rewriter.isEmpty ? content : Buffer.from(rewriter.result(), 'latin1'),
    firstWord: firstWordOf(tree),
    needsOwnName: maySeeOwnName(file, isScript),
  };
}
