import t from 'tap';
import { acceptedOptions } from '../../../../plugin-chainlint/analysis/accepted-options.js';

t.test('options come from case patterns and comparisons, not from comments or other commands', async (t) => {
  const library = `# --debug is not supported
parse () {
  case $1 in -x|--trace) trace=t ;; '--run='*) git log --verbose ;; esac
  if test -d "$1" || [ "$1" = "--root" ]; then echo --immediate; fi
}`;
  t.same(acceptedOptions(Buffer.from(library)).sort(), ['--root', '--run', '--trace', '-x']);
});
