import fc from 'fast-check';
import { resolve } from 'node:path';
import t from 'tap';
import { writeResults } from '../../../../runner/suite/saved-results.js';
import { takeShard } from '../../../../runner/suite/shards.js';

const timingsIn = (t, times) => {
  const file = `${t.testdir()}/timings.json`;
  writeResults(file, new Map(Object.entries(times).map(([path, ms]) => [path, { ms, failed: false }])));
  return file;
};

t.test('every script runs once, in whatever order and spelling each machine has them', async (t) => {
  const timings = timingsIn(t, { 't/1.sh': 900, 't/2.sh': 0, 't/3.sh': 20, 'gone.sh': 5 });
  const spellings = [(path) => path, (path) => `./${path}`, (path) => resolve(path)];
  const property = fc.property(
    fc.uniqueArray(fc.nat(20)),
    fc.integer({ min: 1, max: 6 }),
    fc.boolean(),
    (numbers, count, timed) => {
      const paths = numbers.map((number) => `t/${number}.sh`);
      const shards = Array.from({ length: count }, (_, index) => {
        const own = (index % 2 ? paths.toReversed() : [...paths, ...paths]).map(spellings[index % 3]);
        return takeShard(own, `${index + 1}/${count}`, timed ? timings : undefined);
      });
      const sorted = (all) =>
        all
          .map((path) => resolve(path))
          .sort()
          .join();
      return (
        sorted(shards.flatMap((each) => each.paths)) === sorted(paths) &&
        new Set(shards.map(({ shard }) => shard.suite)).size === 1
      );
    },
  );
  t.doesNotThrow(() => fc.assert(property, { seed: 6, numRuns: 100 }));
});

t.test('timings balance the shards, and change the digest', async (t) => {
  const paths = ['d', 'c', 'b', 'a'];
  const timings = timingsIn(t, { a: 10, b: 10, c: 30, d: 10 });
  t.same(
    ['1/2', '2/2'].map((spec) => takeShard(paths, spec, timings).paths),
    [['c'], ['d', 'b', 'a']],
  );
  t.same(
    ['1/2', '2/2'].map((spec) => takeShard(paths, spec, undefined).paths),
    [
      ['c', 'a'],
      ['d', 'b'],
    ],
  );
  t.not(takeShard(paths, '1/2', timings).shard.suite, takeShard(paths, '1/2', undefined).shard.suite);
});

t.test('a bad K/N, and timings that cannot be read, are errors', async (t) => {
  for (const spec of ['0/2', '3/2', '1/0', '1', '1/2/3', '', '1.5/2'])
    t.throws(() => takeShard(['a'], spec, undefined), { message: /^--shard takes K\/N/ });
  const folder = t.testdir({ 'bad.json': '{' });
  t.throws(() => takeShard(['a'], '1/1', `${folder}/none.json`), { message: /none\.json: no such file or directory$/ });
  t.throws(() => takeShard(['a'], '1/1', `${folder}/bad.json`), { message: /bad\.json: it is damaged/ });
});
