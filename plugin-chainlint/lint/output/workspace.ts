import { realPathOf, relative } from '../../../runner/text/paths.js';

/** A path as GitHub knows it: from the top of the checkout, or from the working directory outside GitHub Actions. */
export function workspacePath(path: string): string {
  return relative(realPathOf(process.env.GITHUB_WORKSPACE || '.'), realPathOf(path));
}
