/** Looks for programs on the machine that runs lint. */
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type ByteString, readable } from '../../runner/text/bytes.js';

const onPath = new Map<string, boolean>();

/** Returns whether one of the directories in PATH has a file with this name. */
export function isOnPath(name: ByteString): boolean {
  const found = onPath.get(name) ?? isInFolders((process.env.PATH ?? '').split(delimiter), name);
  onPath.set(name, found);
  return found;
}

export function isInFolders(folders: readonly string[], name: ByteString): boolean {
  return folders.some((folder) => existsSync(join(folder, readable(name))));
}
