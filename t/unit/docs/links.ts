import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { CODE_BLOCK, pagesIn, read } from './pages.js';

/** Returns the anchors that GitHub gives to the headings of a page. */
function anchorsOf(text) {
  return [...text.replace(CODE_BLOCK, '').matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

/** Returns each relative link in the manual under `top`, and whether its file and its heading exist. */
export function linksIn(top) {
  return pagesIn(top).flatMap((page) => {
    const prose = read(page, top).replace(CODE_BLOCK, '');
    return [...prose.matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)\s]+))?\)/g)].map(([, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      const resolves = existsSync(join(top, target)) && (!anchor || anchorsOf(read(target, top)).includes(anchor));
      return { page, target, anchor, resolves };
    });
  });
}
