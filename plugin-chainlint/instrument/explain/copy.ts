/** Prepares a file to be loaded from a copy, without probes in its functions. */
import type { InstrumentedFile, Probes } from '../../../runner/language/probes.js';
import type { Script } from '../../../runner/plugin.js';
import { parseFile } from '../../script/file.js';
import { isLibraryName, type Scope } from '../../script/scope.js';
import { sourceOf } from '../../script/source/source.js';
import type { Call } from '../../syntax/tree.js';
import { Rewriter } from '../rewriter.js';
import { firstWordOf } from './first-word.js';
import { maySeeOwnName, probeSourcing } from './sourcing.js';

/**
 * Returns the copy of a file. With `source`, it asks the runner about each file that it sources, except the test
 * library.
 */
export function copyOf(
  scope: Scope,
  { path, content }: Script,
  source: Probes['source'] | undefined,
): InstrumentedFile {
  const file = parseFile(sourceOf(path, content), []);
  const { tree, includes } = file;
  const rewriter = new Rewriter(tree.text);
  const isWanted = ({ start }: Call): boolean =>
    !isLibraryName(includes.find(({ at }) => at === start)?.target?.path ?? '');
  if (source) probeSourcing({ tree, rewriter, probes: { source } }, isWanted);
  return {
    content: rewriter.isEmpty ? content : Buffer.from(rewriter.result(), 'latin1'),
    firstWord: firstWordOf(tree),
    needsOwnName: maySeeOwnName(file, path === scope.script.source.path),
  };
}
