import t from 'tap';
import { optionSpecs, parseArguments } from '../../../../../plugin-chainlint/analysis/commands/options.js';
import { commandInfo, commandsWhere, programName } from '../../../../../plugin-chainlint/analysis/commands/table.js';
import { commandStarts } from '../../../../../plugin-chainlint/analysis/commands/wrappers.js';

/** Parses a command line, and shows the options, a `|`, and the operands. An unknown option is marked with `?`. */
function parsed(line) {
  const argv = line.split(' ');
  const { options, operands } = parseArguments(commandInfo(argv[0]), argv, 1);
  const shown = options.map(
    ({ name, role, value }) => `${name}${role ? '' : '?'}${value === undefined ? '' : `(${value})`}`,
  );
  return [...shown, '|', ...operands.map((index) => argv[index])].join(' ');
}

for (const [behaviour, line, expected] of [
  ['short options may be bundled', 'grep -iv a f', '-i -v | a f'],
  ['a value may be attached or separate', 'grep -iea -A 3 f', '-i -e(a) -A(3) | f'],
  ['a value may look like an option', 'grep -e -v f', '-e(-v) | f'],
  ['a long option takes a value in both forms', 'grep --label x --regexp=a=b f', '--label(x) --regexp(a=b) | f'],
  ['an attached value may be empty', 'grep --regexp= f', '--regexp() | f'],
  ['an optional value must be attached', 'grep --color a --color=never f', '--color --color(never) | a f'],
  ['an option may take two values', 'jq --arg a b . f', '--arg(a) | . f'],
  ['a unique prefix stands for a long option', 'grep --recur --lab x a', '--recursive --label(x) | a'],
  ['an exact name wins over a longer one', 'grep --file p f', '--file(p) | f'],
  ['an ambiguous prefix is unknown', 'grep --re a', '--re? | a'],
  ['prefixes are only for commands that accept them', 'jq --exit .', '--exit? | .'],
  ['-- ends the options', 'grep -- -v -', '| -v -'],
  ['options may follow operands', 'grep a f -v', '-v | a f'],
  ["a wrapper's options end at its first operand", 'env -i a -u b', '-i? | a -u b'],
  ['a number is an option', 'grep -3 a', '-3 | a'],
  ['a shell has options that start with +', 'bash +o posix -eo pipefail s', '+o(posix) -e? -o(pipefail) | s'],
  ['a value may be missing', 'grep a -e', '-e | a'],
])
  t.equal(parsed(line), expected, behaviour);

for (const [line, expected] of Object.entries({
  'timeout --signal KILL 5 prog a': 'timeout prog',
  'timeout -k1 --sig=INT 5s prog': 'timeout prog',
  'env --unset X A=1 prog B=2': 'env prog',
  'env - -C dir prog': 'env prog',
  'xargs -0I {} prog {}': 'xargs prog',
  'xargs -i prog {}': 'xargs prog',
  'nice -n 5 nohup stdbuf -o L /usr/bin/env prog': 'nice nohup stdbuf /usr/bin/env prog',
  'bash -o pipefail script a': 'bash script',
  'python3.12 -W error script': 'python3.12 script',
  'sh -ec code name': 'sh',
  'command -v prog': 'command',
  'exec -a name prog': 'exec prog',
  'find . -exec a + {} ; -name x -execdir env b {} +': 'find a env b',
  'test_must_fail ok=sigpipe test_env A=1 prog': 'test_must_fail test_env prog',
  'test_expect_code 2 prog': 'test_expect_code prog',
  'grep env prog': 'grep',
})) {
  const argv = line.split(' ');
  t.equal(
    commandStarts(argv)
      .map((index) => argv[index])
      .join(' '),
    expected,
    `finds the commands in '${line}'`,
  );
}

t.same(
  ['/bin/grep', 'perl5.36', 'base64', 'cat2', 'constructor'].map(programName),
  ['grep', 'perl', 'base64', 'cat2', 'constructor'],
  "a directory is removed from any name, and a version only from an interpreter's",
);

t.test('every entry is well formed', async (t) => {
  const problems = commandsWhere(() => true).flatMap((name) => {
    const info = commandInfo(name);
    const listed = Object.values(info.options ?? {}).flatMap((list) => list.trim().split(/\s+/));
    const isWellFormed =
      listed.every((option) => /^(?:-|[-+][^-=]|--[\w-]+)(?:=|==|\[=\])?$/.test(option)) &&
      listed.length === optionSpecs(info).size &&
      (!['answer', 'condition'].includes(info.status) || info.noStatus > 0) &&
      (!info.helper || commandInfo(info.helper)?.origin === 'library');
    return isWellFormed ? [] : name;
  });
  t.same(problems, []);
});
