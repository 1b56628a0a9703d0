/**
 * Loads each library on first use, so that start-up does not pay for it.
 * This file is CommonJS because its callers are synchronous and cannot wait for `import()`.
 * esbuild bundles `module.require` like `require`, and under tsx only the former can load an ES module.
 */
export = {
  stringWidth: (): typeof import('string-width') => module.require('string-width'),
  wrapAnsi: (): typeof import('wrap-ansi') => module.require('wrap-ansi'),
  // package.json pins 7.0.0, because later versions load node:crypto, which adds a tenth to a short run.
  writeFileAtomic: (): typeof import('write-file-atomic') => module.require('write-file-atomic'),
};
