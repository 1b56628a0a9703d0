// Two ESLint rules about what imports what. Unlike the published ones, they count imports of types, and import().
import { readFileSync, statSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import ts from 'typescript';

const ROOT = import.meta.dirname;

/** Returns the project file that `from` imports as `specifier`. Paths are relative to the project. */
const resolve = (from, specifier) =>
  specifier.startsWith('.') ? join(dirname(from), specifier).replace(/\.js$/, '.ts') : undefined;

/** The imports of each file, with its modification time, because an editor keeps ESLint running. */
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

/** Returns the shortest chain of imports from `start` to each file that it depends on. */
function pathsFrom(start) {
  const paths = new Map([[start, [start]]]);
  for (const [file, path] of paths)
    for (const next of importsOf(file)) if (!paths.has(next)) paths.set(next, [...path, next]);
  return paths;
}

/** Returns a rule that calls `check` for each import of a project file, and reports the message that it returns. */
const rule = (schema, check) => ({
  meta: { type: 'problem', schema },
  create(context) {
    const file = relative(ROOT, context.filename);
    return {
      'ImportDeclaration, ImportExpression, TSImportType, ExportNamedDeclaration, ExportAllDeclaration'({ source }) {
        const target = typeof source?.value === 'string' && resolve(file, source.value);
        const message = target && check(file, target, context.options);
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
      const path = pathsFrom(target).get(file);
      return path && `An import circle: ${[file, ...path].join(' → ')}`;
    }),
    /** Each option lists paths from the top down. None may import from one above it. */
    layers: rule({ type: 'array', items: { type: 'array', items: PATH } }, (file, target, stacks) => {
      for (const layers of stacks) {
        const [own, other] = [file, target].map((path) => layers.findIndex((layer) => path.startsWith(layer)));
        if (other >= 0 && other < own) return `${layers[own]} may not import from ${layers[other]}.`;
      }
      return undefined;
    }),
  },
};
