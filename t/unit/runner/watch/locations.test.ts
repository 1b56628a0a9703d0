import { join } from 'node:path';
import t from 'tap';
import chainlint from '../../../../plugin-chainlint/index.js';
import { FollowedLocations } from '../../../../runner/watch/locations.js';
import { SETTINGS } from '../../plugin-chainlint/cases.js';
import { project } from './session.js';

/** Each version is a list of tests as `TITLE BODY`, one on each line. Returns the line of the test in the last version. */
function follow(t, line, ...versions) {
  const { cwd, write } = project(t, {});
  const job = { script: { path: join(cwd, 't1.sh') }, language: chainlint(SETTINGS), interpreter: { isShell: true } };
  const followed = new FollowedLocations([{ line }]);
  for (const tests of versions) {
    write('t1.sh', tests.map((each) => `test_expect_success ${each}\n`).join(''));
    followed.applyTo(job);
  }
  return followed.current[0].line;
}

t.test('a selected test is followed through edits', async (t) => {
  t.equal(follow(t, 2, ['a x', 'b y'], ['new z', 'a x', 'b edited']), 3, 'a test is added before it');
  t.equal(follow(t, 2, ['a x', 'b y'], ['b y', 'a x']), 1, 'it is moved');
  t.equal(follow(t, 2, ['a x', 'b y'], ['new z', 'a x', 'renamed y']), 3, 'it is renamed');
  t.equal(follow(t, 2, ['a x', 'b y'], ['a x', 'c z']), 2, 'it is rewritten');
  t.equal(follow(t, 2, ['a x', 'a y'], ['b z', 'a x', 'a y']), 3, 'its title is not unique');
});

t.test('no other test takes the place of one that is removed', async (t) => {
  t.throws(() => follow(t, 1, ['a x', 'b x'], ['b x']), /cannot find the test 'a'/);
});
