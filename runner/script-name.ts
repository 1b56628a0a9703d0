import { basename } from 'node:path';

/** Returns a script's file name without its extension. */
export function scriptName(path: string): string {
  return basename(path).replace(/\.(sh|t)$/, '');
}
