import fc from 'fast-check';
import t from 'tap';
import { mergeShards, replay } from '../../../../../runner/report/shard/merge.js';
import { readShards } from '../../../../../runner/report/shard/reader.js';
import { takeShard } from '../../../../../runner/suite/shards.js';
import { awkwardScripts, eventsOf, fail, pass, tapOf } from '../runs.js';

function shardOf(scripts, spec, end = {}, options = {}) {
  const { paths, shard } = takeShard(
    scripts.map(({ path }) => path),
    spec,
    undefined,
  );
  return tapOf(
    eventsOf(
      scripts.filter(({ path }) => paths.includes(path)),
      { shard, ...end },
    ),
    options,
  ).out;
}
const merge = (...texts) => [
  ...replay(mergeShards(texts.flatMap((text, index) => readShards(`${index + 1}.tap`, text)))),
];

const suite = [
  { path: 'a.sh', steps: [pass('one', 7), fail('two')] },
  { path: 'b.sh', steps: [pass('three')] },
  { path: 'c.sh', steps: [pass('four')] },
];
const [first, second] = ['1/2', '2/2'].map((spec) => shardOf(suite, spec));
const whole = tapOf(eventsOf(suite)).out;

t.test('merged shards are the TAP of one run, whatever the text', async (t) => {
  const property = fc.property(
    awkwardScripts,
    fc.integer({ min: 1, max: 4 }),
    fc.array(fc.nat(4)),
    (scripts, count, turns) => {
      const shards = Array.from({ length: count }, (_, index) =>
        shardOf(scripts, `${count - index}/${count}`, { turns }),
      );
      return tapOf(merge(shards.join(''))).out === tapOf(eventsOf(scripts)).out;
    },
  );
  t.doesNotThrow(() => fc.assert(property, { seed: 3, numRuns: 150 }));
});

t.test('the times of tests and scripts survive a merge', async (t) => {
  const events = merge(first, second);
  t.match(events.find(({ kind }) => kind === 'result').result, { number: 1, title: 'one', ms: 7 });
  t.equal(events.find(({ kind }) => kind === 'script-end').ms, 1250);
});

t.test('CRLF, a byte-order mark, other output between shards, -q and --invert-exit-code change nothing', async (t) => {
  t.equal(tapOf(merge(`\ufeff${first}`.replaceAll('\n', '\r\n'), `Welcome\n\n${second}make: done\n`)).out, whole);
  t.equal(tapOf(merge(shardOf(suite, '1/2', {}, { quiet: true, invertExitCode: true }), second)).out, whole);
});

t.test('a shard that is cut off at any byte, or lacks any line, never loses a result', async (t) => {
  const lines = first.split(/(?<=\n)/);
  const cut = Array.from({ length: first.length - 1 }, (_, length) => first.slice(0, length));
  const holed = lines.flatMap((line, index) => (line.startsWith(' ') ? [] : lines.toSpliced(index, 1).join('')));
  const accepted = (...texts) => {
    try {
      return Boolean(merge(...texts));
    } catch (error) {
      return !/^(1\.tap|shard)/.test(error.message);
    }
  };
  t.same(
    [...cut, ...holed].filter((text) => accepted(text, second) || accepted(text + second)),
    [],
  );
});

t.test('a set that is not one whole suite is refused', async (t) => {
  const stopped = shardOf([{ path: 'a.sh' }, { path: 'b.sh', started: false }], '1/1', { stopped: 'SIGTERM' });
  for (const [texts, message] of [
    [[second], 'shard 1/2 is missing'],
    [[shardOf(suite, '2/3')], 'shards 1/3, 3/3 are missing'],
    [[first, second, first], '3.tap: shard 1/2 was already given, in 1.tap'],
    [
      [first, shardOf(suite.slice(1), '2/2')],
      /^2\.tap: shard 2\/2 was not split in the same way as shard 1\/2 in 1\.tap/,
    ],
    [[whole], /^1\.tap: this TAP does not say which shard it is/],
    [[''], /^1\.tap: it is empty/],
    [[first.replace('"version":1', '"version":2')], /^1\.tap: a newer shtest/],
    [
      [first.replace('ok 1', 'hello\nok 1'), second],
      /^1\.tap: shard 1\/2 contains a line that is not its TAP, 'hello'/,
    ],
    [[`${first}not ok 4\n`, second], /^1\.tap:\d+: this line belongs to no shard/],
    [[stopped], '1.tap: shard 1/1 was cut short: SIGTERM'],
  ]) {
    t.throws(() => merge(...texts), { message });
  }
});

t.test('a shard that stopped at a failure is merged, and says so', async (t) => {
  const bailed = shardOf(suite.with(2, { path: 'c.sh', started: false }), '1/2', { stopped: '--bail' });
  t.match(tapOf(merge(bailed, second)).out, /ok 3 - b.sh: three\n# stopped: shard 1\/2: --bail\n1\.\.3\n$/);
});

t.test('a shard that spells # as \\# is merged too', async (t) => {
  const scripts = [{ path: 'a#1.sh', steps: [pass('bug #12 # SKIP ＃ \\')] }];
  const stored = shardOf(scripts, '1/1').replace(/^ok .*/m, 'ok 1 - a\\#1.sh: bug \\#12 \\# SKIP ＃ \\\\');
  for (const shard of [stored, shardOf(scripts, '1/1')])
    t.match(merge(shard)[2].result, { title: /^bug #12 # SKIP ＃ \\$/, verdict: { kind: 'pass' } });
});
