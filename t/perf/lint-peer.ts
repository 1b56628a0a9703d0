// Finds chainlint.pl and the scripts of a Git checkout.
import { existsSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';

export function gitSuite(
  checkout: string | undefined,
  usage: string,
): { folder: string; peer: string; scripts: string[] } {
  const folder = resolve(checkout ?? '.', 't');
  const peer = join(folder, 'chainlint.pl');
  if (!checkout || !existsSync(peer)) {
    console.error(`usage: ${usage}\n\nGIT is a checkout of Git's source, built or not. It needs perl.`);
    process.exit(2);
  }
  return {
    folder,
    peer,
    scripts: readdirSync(folder)
      .filter((name) => /^t\d.*\.sh$/.test(name))
      .sort(),
  };
}
