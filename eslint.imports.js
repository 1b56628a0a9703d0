// Two ESLint rules about what imports what. Unlike the published ones, they count imports of types, and import().
import { readFileSync, statSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import ts from 'typescript';

const ROOT = import.meta.dirname;

/** The file of the project that `from` means by `specifier`. Paths are relative to the project. */
const resolve = (from, specifier) =>
  specifier.startsWith('.') ? join(dirname(from), specifier).replace(/\.js$/, '.ts') : undefined;

/** By time as well as name, since an editor keeps ESLint running. */
const known = new Map();

function importsOf(file) {
  const time = statSync(join(ROOT, file), { throwIfNoEntry: false })?.mtimeMs;
  if (time === undefined) return [];
  if (known.get(file)?.time !== time) {
    const { importedFiles } = ts.preProcessFile(readFileSync(join(ROOT, file), 'utf8'));
    known.set(file, { time, imports: importedFiles.flatMap(({ fileName }) => resolve(file, fileName) ?? []) });
  }
  return known.get(file).imports;
}

/** For each file that `start` leads to, the shortest way there. */
function routesFrom(start) {
  const routes = new Map([[start, [start]]]);
  for (const [file, route] of routes)
    for (const next of importsOf(file)) if (!routes.has(next)) routes.set(next, [...route, next]);
  return routes;
}

/** A rule that gives `judge` each import of a file of the project, and reports what that returns. */
const rule = (schema, judge) => ({
  meta: { type: 'problem', schema },
  create(context) {
    const file = relative(ROOT, context.filename);
    return {
      'ImportDeclaration, ImportExpression, TSImportType, ExportNamedDeclaration, ExportAllDeclaration'({ source }) {
        const target = typeof source?.value === 'string' && resolve(file, source.value);
        const message = target && judge(file, target, context.options);
        if (message) context.report({ node: source, message });
      },
    };
  },
});

const PATH = { type: 'string' };

export default {
  rules: {
    /** The options are folders within which a circle is allowed. */
    'no-circle': rule({ type: 'array', items: PATH }, (file, target, folders) => {
      if (folders.some((folder) => file.startsWith(folder) && target.startsWith(folder))) return undefined;
      const route = routesFrom(target).get(file);
      return route && `An import circle: ${[file, ...route].join(' → ')}`;
    }),
    /** Each option lists paths from the top down. None may import from one above it. */
    layers: rule({ type: 'array', items: { type: 'array', items: PATH } }, (file, target, stacks) => {
      for (const layers of stacks) {
        const [own, other] = [file, target].map((path) => layers.findIndex((layer) => path.startsWith(layer)));
        if (other >= 0 && other < own) return `${layers[own]} may not import from ${layers[other]}, which is above it.`;
      }
      return undefined;
    }),
  },
};
