import { dirname, join } from 'node:path';

/** This code runs from the bundle in dist/. */
export const DIST = import.meta.dirname;
export const HARNESS = join(dirname(DIST), 'harness');
