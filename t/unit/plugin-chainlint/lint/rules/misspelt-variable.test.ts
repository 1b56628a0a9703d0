import t from 'tap';
import { checkScripts, checkWholeBodies, findingsOf, wholeScriptOf } from '../../cases.js';

checkWholeBodies(t, 'misspelt-variable', {
  'two letters are swapped': 'leftover=$(a) && test -z "$leftovre⚑"',
  'a letter is missing, extra or wrong': 'result=1 && a $resul⚑ $resultt⚑ $resalt⚑ $Result⚑ $result',
  'another test sets the variable': ['old_head=1', 'a $oldhead⚑'],
  'a loop or read sets the variable': 'for name in a; do b $nmae⚑; done && read -r line && c $lien⚑',
  'a here-doc expands it': 'count=1 && cat <<E\n$cuont⚑\nE',
  'the shell does not expand it': `count=1 && awk '$cuont' && echo \\$cuont && cat <<\\E && cat <<F\n$cuont\nE\n\\$cuont\nF`,
  'any command may set it': 'name=1 && read names && get_port nmae && a $names $nmae',
  'a later test may set it': ['name=1 && a $names', 'names=2'],
  'eval may build its name': 'oid_ab=1 && eval "oid_$x=2" && a $oid_ba',
  'eval may join two names': 'bare=1 && eval "$a$b=2" && a $bareA',
  'a default shows that it may be unset': 'level=1 && a ${levels:-2} $levels',
  'names in a series are not typos': 'oid1=a && file_a=b && c $oid2 $file_b',
  'an upper-case name may come from the environment': 'TMP_ROOT=a && b $TMP_ROOT $TMPROOT && path=c && d $PATH',
  'so may some lower-case names': 'http_proxy=a && srcdirs=b && c $http_proxy $https_proxy $srcdirs $srcdir',
  'an upper-case name is a typo if the other is never used': 'BEFORE=$(a) && test -z "$BEFROE⚑"',
  'a variable for a program is not a candidate': 'export COLOR=1 && QUIET=1 a $color $quiet',
});

checkScripts(t, 'misspelt-variable', {
  'a helper is checked': `f () { local target=$1; rm "$traget⚑"; }\n${wholeScriptOf('f a')}`,
  'an unknown sourced file does not hide a typo within one test': `. "$lib"\n${wholeScriptOf('count=1 && a $cuont⚑')}`,
  'an unknown sourced file may set any other variable': `. "$lib"\n${wholeScriptOf('name=1', 'a $names', 'port=1 && a $port $ports')}`,
  'the script that sources a file may set it': 'name=1\nf () { a $names; }',
});

t.test('a sourced file may set the variable', async (t) => {
  const folder = t.testdir({ 'lib.sh': 'names=1' });
  const script = `. ${folder}/lib.sh\n${wholeScriptOf('name=1 && a $names $nmae')}`;
  t.same(
    findingsOf('misspelt-variable', script).map(({ message }) => message),
    ["nothing sets '$nmae'"],
  );
});
