import { resolve } from '../text/paths.js';
import { type Config, findScriptConfig } from './config.js';

/**
 * Returns the paths that match the `serial` key of their shtest.yaml. It warns about a glob that matches no file,
 * because a typo would otherwise let the script run in parallel unnoticed.
 */
export async function findSerial(paths: readonly string[], warn: (message: string) => void): Promise<Set<string>> {
  const byConfig = new Map<Config, ReadonlySet<string>>();
  const serial = new Set<string>();
  for (const path of paths) {
    const config = await findScriptConfig(path);
    const files = byConfig.get(config) ?? (await serialFiles(config, warn));
    byConfig.set(config, files);
    if (files.size > 0 && files.has(resolve(path))) serial.add(path);
  }
  return serial;
}

/** Returns the absolute paths of the files that the `serial` key matches. */
async function serialFiles({ serial, directory, file }: Config, warn: (message: string) => void): Promise<Set<string>> {
  if (!serial || !directory) return new Set();
  const { globbed } = await import('../suite/globs.js');
  const matches = (globs: string[]): Promise<string[]> => globbed('/', globs, directory);
  for (const glob of serial) {
    if (!glob.startsWith('!') && (await matches([glob])).length === 0)
      warn(`${file}: '${glob}' under 'serial' matches no file; globs are relative to the folder of shtest.yaml`);
  }
  return new Set(await matches(serial));
}
