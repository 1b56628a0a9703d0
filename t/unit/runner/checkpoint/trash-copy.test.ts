import * as fs from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { TrashCopy } from '../../../../runner/checkpoint/trash-copy.js';

t.test('a directory is restored from its snapshot, and unchanged files keep their inodes', async (t) => {
  const top = t.testdir({
    trash: { same: 'same', edited: 'old', removed: { file: 'old' }, linked: { file: 'old' } },
    outside: { file: 'mine' },
  });
  const at = (name) => join(top, 'trash', name);
  const snapshot = new TrashCopy(at(''), join(top, 'snapshot'));
  snapshot.scan();
  await snapshot.waitUntilSettled();
  await snapshot.refresh();
  const restore = snapshot.reversed();
  const { ino, ctimeMs } = fs.statSync(at('same'));

  for (let round = 0; round < 2; round++) {
    fs.writeFileSync(at('edited'), 'new');
    fs.writeFileSync(at('added'), 'new');
    for (const name of ['removed', 'linked']) fs.rmSync(at(name), { recursive: true });
    fs.symlinkSync('../outside', at('linked'));
    await restore.refresh();
    t.same(fs.readdirSync(at('')), ['edited', 'linked', 'removed', 'same']);
    for (const name of ['edited', 'removed/file', 'linked/file']) t.equal(fs.readFileSync(at(name), 'utf8'), 'old');
    t.has(fs.statSync(at('same')), { ino, ctimeMs });
    t.equal(fs.readFileSync(join(top, 'outside/file'), 'utf8'), 'mine');
  }
});
