import t from 'tap';
import { parseArguments } from '../../../../runner/cli/arguments.js';

const options = [
  { name: 'verbose', short: 'v', help: '' },
  { name: 'immediate', short: 'i', help: '' },
  { name: 'run', short: 'r', value: 'LIST', help: '' },
  { name: 'jobs', value: 'N', help: '' },
];
const parse = (...args) => parseArguments(args, options);

t.test('options may be bundled and may follow paths', async (t) => {
  const given = parse('a.sh', '-vir', '-3', 'b.sh');
  t.same(given.paths, ['a.sh', 'b.sh']);
  t.same(given.spell(['verbose', 'immediate', 'run']), ['--verbose', '--immediate', '--run=-3']);
});

t.test('a switch with a one-letter form may be abbreviated, and other options may not', async (t) => {
  t.same(parse('--imm', '--v').spell(['immediate', 'verbose']), ['--immediate', '--verbose']);
  t.throws(() => parse('--job=2'), { message: /^unknown option '--job'/ });
  t.throws(() => parse('--ru', '1'), { message: /^unknown option '--ru'/ });
});

t.test('what follows -- is kept apart, unread', async (t) => {
  const given = parse('a.sh', '--', '--valgrind', '-v');
  t.same(given.rest, ['--valgrind', '-v']);
  t.equal(given.has('verbose'), false);
});

t.test('an error names the option and what was given', async (t) => {
  t.throws(() => parse('--verbse'), { message: "unknown option '--verbse'; did you mean '--verbose'?" });
  t.throws(() => parse('--run'), { message: '--run needs a value: --run=LIST' });
  t.throws(() => parse('--verbose=1'), { message: "--verbose takes no value, but was given '1'" });
  t.throws(() => parse('--jobs=0').count('jobs'), {
    message: "--jobs takes a whole number from 1 up, but was given '0'",
  });
});
