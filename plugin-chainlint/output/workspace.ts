import { realpathSync } from 'node:fs';
import { relative, resolve } from 'node:path';

/** A path as GitHub knows it: from the top of the checkout, or from the working directory outside GitHub Actions. */
export function workspacePath(path: string): string {
  return relative(withoutLinks(process.env.GITHUB_WORKSPACE || '.'), withoutLinks(path));
}

function withoutLinks(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return resolve(path);
  }
}
