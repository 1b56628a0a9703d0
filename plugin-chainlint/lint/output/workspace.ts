import { relative } from 'node:path';
import { realPathOf } from '../../script/source/real-path.js';

/** A path as GitHub knows it: from the top of the checkout, or from the working directory outside GitHub Actions. */
export function workspacePath(path: string): string {
  return relative(realPathOf(process.env.GITHUB_WORKSPACE || '.'), realPathOf(path));
}
