import t from 'tap';
import { kindOfUse, usesOf } from '../../../../../plugin-chainlint/analysis/files/uses.js';
import { parseFile } from '../../../../../plugin-chainlint/script/file.js';
import { SourcedFiles } from '../../../../../plugin-chainlint/script/scope.js';
import { sourceOf } from '../../../../../plugin-chainlint/script/source/source.js';

/** Returns what each use of a file does, in a script with one test. */
function kindsOf(body, name = 'out', before = '') {
  const text = `${before}\ntest_expect_success out '\n${body}\n'\ntest_done\n`;
  const file = parseFile(sourceOf('t.sh', Buffer.from(text)), []);
  const uses = usesOf({ file, scope: new SourcedFiles([]).scopeOf(file) }, name);
  return uses?.flatMap((use) => kindOfUse(file, use) ?? []).join(' ');
}

for (const [behaviour, body, expected, name, before] of [
  ['a redirection has the kind of its operator', 'a >out && a 2>>d/out && a <"out"', 'overwrite append read'],
  ['a pattern is not a file', 'grep out out && grep -f out a && sed s/a/b/ out', 'text read read read'],
  ['a copy reads its source and writes its target', 'cp out a && cp a out', 'read write'],
  ['an option may name the output', 'sort -o out a && sed -i s/a/b/ out', 'write write'],
  ['a wrapper is looked through', 'env A=1 rm out && test_must_fail test_cmp a out', 'remove read'],
  ['clean-up code is looked into', 'test_when_finished "rm -f out" && test_when_finished rm out', 'remove remove'],
  ['a check of existence does not read', 'test -f out && test_path_is_file out', 'inspect inspect'],
  ['an unknown program may do anything', 'prog out && prog --log=out', 'unknown unknown'],
  ['a substitution is looked into', 'a "$(cat out)"', 'read'],
  ['comments and longer names are not uses', 'a >out.1 >without # cat out', ''],
  [
    'a word that may expand to the name is a use',
    'cat o.exp$x && cat o.{b,expect} && cat "$d"/*.expect',
    'unknown unknown unknown',
    'o.expect',
  ],
  [
    'a program may derive the name from an argument',
    'prog job1 && gunzip job1.out.gz && cat job1',
    'unknown unknown',
    'job1.out',
  ],
  ['a use in a helper counts at each call', 'g && a && g', 'unknown unknown', 'out', 'f () { a >out; }\ng () { f; }'],
  ['a command that an unknown sourced file may define is a use', 'a >out', 'unknown overwrite', 'out', '. "$lib"'],
])
  t.equal(kindsOf(body, name, before), expected, behaviour);
