import { readdirSync, readFileSync } from 'node:fs';
import t from 'tap';
import { BUILT_IN_FUNCTIONS, BUILT_IN_PREREQUISITES } from '../../../../plugin-chainlint/script/built-in.js';

const library = new URL('../../../../harness/lib/', import.meta.url);
const namesIn = (file, pattern) =>
  [...readFileSync(new URL(file, library), 'utf8').matchAll(pattern)].map(([, name]) => name);

t.same(
  readdirSync(library)
    .flatMap((file) => namesIn(file, /^(?!shtest_)(\w+) ?\(\)/gm))
    .filter((name) => !BUILT_IN_FUNCTIONS.includes(name)),
  [],
  'lint knows every function of the built-in library',
);
t.same(
  [
    ...new Set([
      ...namesIn('platform.sh', /^shtest_lazy_code_(\w+)=/gm),
      ...namesIn('index.sh', /test_set_prereq (\w+)/g),
    ]),
  ].sort(),
  BUILT_IN_PREREQUISITES,
  'and just its prerequisites',
);
