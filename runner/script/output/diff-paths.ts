/** Rewrites the file names in a diff's header, so that they lead to the file from the user's working directory. */
import { isAbsolute, join } from 'node:path';
import { decode } from '../../text/decode.js';
import { realPathOf, shortPath } from '../../text/paths.js';
import { readEnd } from '../explain/read.js';

/** Matches the name of the expected file, which GNU diff may quote, and captures the first line that it contains. */
const HEADER = /^--- ("?)([^\t\n"]+)\1(?=(?:\t.*)?\n\+\+\+ .*\n@@ .*\n(?:\+.*\n)*(?:[- ](.*))?)/gm;
const LARGEST_FILE = 4 * 1024 * 1024;

/** Returns a test's output with the real path of each expected file that is outside the trash directory. */
export function withRealPaths(output: string, trash: string): string {
  const inside = `${realPathOf(trash)}/`;
  return output.replace(HEADER, (header, _quote, name: string, line: string | undefined) => {
    const path = possiblePaths(name, trash)
      .map(realPathOf)
      .find((each) => contains(each, line));
    return path === undefined || path.startsWith(inside) ? header : `--- ${shortPath(path)}`;
  });
}

/** The test may have been in a subdirectory, which uses up some of the name's leading `..`. */
function possiblePaths(name: string, trash: string): string[] {
  if (isAbsolute(name)) return /^\/(?:dev|proc)\//.test(name) ? [] : [name];
  return [join(trash, name), ...(name.startsWith('../../') ? possiblePaths(name.slice('../'.length), trash) : [])];
}

/** Returns whether a file has a line that the diff shows. If the diff shows none, the file must be empty. */
function contains(path: string, line: string | undefined): boolean {
  const content = readEnd(path, LARGEST_FILE);
  return content !== undefined && (line === undefined ? content.length === 0 : decode(content).includes(line));
}
