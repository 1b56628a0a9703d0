/** The pages of the manual. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { globSync } from 'tinyglobby';

export const TOP = join(import.meta.dirname, '../../..');

/** Their paths, relative to `top`: the repository, or an installed package. */
export const pagesIn = (top = TOP) => globSync(['*.md', 'docs/**/*.md'], { cwd: top }).sort();

export const read = (page, top = TOP) => readFileSync(join(top, page), 'utf8');

/** Matches a fenced code block. The groups are the text after the opening fence, and the content. */
export const CODE_BLOCK = /^```(.*)\n([^]*?)^```$/gm;
