import { chmodSync, lstatSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { realPathOf } from '../../../../runner/text/paths.js';
import { replaceIfUnchanged, writeWhole } from '../../../../runner/text/write-whole.js';

const writers = {
  writeWhole: (file) => writeWhole(file, ['n', Buffer.from('ew')]),
  replaceIfUnchanged: (file) => replaceIfUnchanged(file, { before: 'old', after: 'new' }),
};

for (const [name, write] of Object.entries(writers))
  t.test(`${name} follows a symbolic link, and keeps the mode`, async (t) => {
    const dir = t.testdir({ file: 'old', link: t.fixture('symlink', 'file') });
    chmodSync(join(dir, 'file'), 0o776);
    write(join(dir, 'link'));
    t.equal(readFileSync(join(dir, 'file'), 'utf8'), 'new');
    t.equal(statSync(join(dir, 'file')).mode & 0o777, 0o776);
    t.ok(lstatSync(join(dir, 'link')).isSymbolicLink());
    t.same(readdirSync(dir), ['file', 'link']);
  });

t.test('replaceIfUnchanged keeps a file that was edited in the meantime', async (t) => {
  const dir = t.testdir({ file: 'edited' });
  t.throws(() => writers.replaceIfUnchanged(join(dir, 'file')), /changed while it was being checked/);
  t.equal(readFileSync(join(dir, 'file'), 'utf8'), 'edited');
  t.same(readdirSync(dir), ['file']);
});

t.test('writeWhole creates folders, and accepts the longest file name', async (t) => {
  const file = join(t.testdir(), 'a/b', 'x'.repeat(255));
  writeWhole(file, ['new']);
  t.equal(readFileSync(file, 'utf8'), 'new');
});

t.test('realPathOf resolves the links of a path as far as it exists', async (t) => {
  const dir = t.testdir({ real: {}, link: t.fixture('symlink', 'real') });
  t.equal(realPathOf(join(dir, 'link/not/yet')), join(realpathSync(dir), 'real/not/yet'));
});
