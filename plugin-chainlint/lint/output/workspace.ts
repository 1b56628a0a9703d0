import { realPathOf, relative } from '../../../runner/text/paths.js';

/** Returns a path relative to the top of the checkout, or to the working directory outside GitHub Actions. */
export function workspacePath(path: string): string {
  return relative(realPathOf(process.env.GITHUB_WORKSPACE || '.'), realPathOf(path));
}
