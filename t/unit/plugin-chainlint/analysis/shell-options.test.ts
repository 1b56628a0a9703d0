import t from 'tap';
import { fileEnablesOption } from '../../../../plugin-chainlint/analysis/shell-options.js';
import { parseFile } from '../../../../plugin-chainlint/script/file.js';
import { sourceOf } from '../../../../plugin-chainlint/script/source/source.js';

const enables = (text, option = 'pipefail') =>
  fileEnablesOption(parseFile(sourceOf('t.sh', Buffer.from(text)), []), option);

for (const text of [
  'set -o pipefail',
  'set -euo "pipefail"',
  'f () { command set -e -o pipefail; }',
  'shopt -so pipefail',
  'eval "set -o pipefail"',
  'set -o "$option"',
  '#!/usr/bin/env bash -o pipefail\n',
  "test_expect_success t 'set -o pipefail'",
])
  t.ok(enables(text), `may turn pipefail on: ${JSON.stringify(text)}`);

for (const text of [
  '# we do not use pipefail',
  'a # set -o pipefail',
  'echo "set -o pipefail"',
  'set +o pipefail',
  'set -- -o pipefail',
  'cat <<E\nset -o pipefail\nE',
  "test_expect_success 'set -o pipefail' 'a'",
])
  t.notOk(enables(text), `leaves pipefail off: ${JSON.stringify(text)}`);

t.same(
  ['set -eu', 'set -o errexit', 'set +e', 'set -x'].map((text) => enables(text, 'errexit')),
  [true, true, false, false],
  'an option is found by its letter or its name',
);
