import { dirname, join } from 'node:path';

/** The installation's dist/ directory, from which the bundled code runs. */
export const DIST = import.meta.dirname;
export const HARNESS = join(dirname(DIST), 'harness');
