/** Whatever titles and output hold, both readers of TAP get the true verdicts: from made-up events, and from the built command. */
import { execaSync } from 'execa';
import fc from 'fast-check';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { fileURLToPath } from 'node:url';
import t from 'tap';
import { Parser } from 'tap-parser';
import { quote } from '../../../../runner/text/quote.js';
import { awkwardScripts, awkwardText, eventsOf, fail, tapOf } from './runs.js';

const SIGNS = { pass: 'ok', skip: 'ok skip', todo: 'not todo', vanished: 'ok todo yaml', fail: 'not yaml' };

function madeUp() {
  const huge = ['\\', '"', '\0', '\u2028', '😀'].map((character) =>
    fail('huge', { message: character.repeat(70_000), output: character.repeat(70_000) }),
  );
  const scripts = [...fc.sample(awkwardScripts, { seed: 2, numRuns: 100 }).flat(), { path: 'huge', steps: huge }];
  const steps = scripts.flatMap((script) => script.steps);
  const truth = steps.flatMap(({ verdict }) => (verdict ? SIGNS[verdict.kind] : []));
  return [scripts, [{ path: 'lone', steps }]].map((run) => ({ stream: tapOf(eventsOf(run)).out, truth }));
}

const CALLS = {
  pass: ['test_expect_success', 'true'],
  fail: ['test_expect_success', 'false'],
  skip: ['test_expect_success NEVER', 'false'],
  todo: ['test_expect_failure', 'false'],
  vanished: ['test_expect_failure', 'true'],
};

function real() {
  const folder = mkdtempSync(`${tmpdir()}/shtest-tap-`);
  t.teardown(() => rmSync(folder, { recursive: true }));
  const bytes = fc
    .array(fc.oneof(awkwardText, fc.uint8Array({ maxLength: 4 })), { maxLength: 3 })
    .map((parts) => Buffer.concat(parts.map((part) => Buffer.from(part))));
  const test = fc.record({
    kind: fc.constantFrom(...Object.keys(CALLS)),
    title: bytes,
    output: bytes,
    fd: fc.constantFrom(1, 2),
  });
  const tests = fc.sample(test, { seed: 7, numRuns: 200 });
  const texts = tests.map(({ kind, title, output, fd }) => {
    const print = `printf "${[...output].map((byte) => `\\${byte.toString(8).padStart(3, '0')}`).join('')}" >&${fd}`;
    const word = quote(title.toString('latin1').replaceAll('\0', ''));
    return `${print}\n${CALLS[kind][0]} ${word} '${print} && ${CALLS[kind][1]}'\n`;
  });
  const paths = ['t1 # SKIP.sh', 't2\\.sh'];
  for (const [index, path] of paths.entries()) {
    writeFileSync(
      `${folder}/${path}`,
      `#!/bin/sh\n. ./test-lib.sh\n${texts.slice(index * 100, index * 100 + 100).join('')}test_done\n`,
      'latin1',
    );
  }
  const command = fileURLToPath(new URL('../../../../dist/shtest.cjs', import.meta.url));
  const shtest = (args, input) =>
    execaSync('node', [command, ...args], { cwd: folder, input, reject: false, stripFinalNewline: false }).stdout;
  const truth = tests.map(({ kind }) => SIGNS[kind]);
  const shard = shtest(['--shard=1/1', '--jobs=2', ...paths]);
  return [
    { stream: shtest(['-v', paths[0]]), truth: truth.slice(0, 100) },
    { stream: shard, truth },
    { stream: shtest(['report', '-'], shard), truth },
  ];
}

const cases = [...madeUp(), ...real()];

t.test('tap-parser, strict, reads back the true verdicts', async (t) => {
  for (const { stream, truth } of cases) {
    const events = Parser.parse(stream, { strict: true });
    const points = events.filter(([kind]) => kind === 'assert').map(([, point]) => point);
    t.same(
      points.map(({ ok, skip, todo, diag }) =>
        [ok ? 'ok' : 'not', skip && 'skip', todo && 'todo', diag && 'yaml'].filter(Boolean).join(' '),
      ),
      truth,
    );
    t.same(
      events.find(([kind]) => kind === 'complete')[1].failures.filter(({ tapError }) => tapError),
      [],
    );
  }
});

const READ_WITH_PERL = `
  my $parser = TAP::Parser->new({ tap => do { local $/; <STDIN> } });
  while (my $line = $parser->next) {
    print "\\n", $line->is_actual_ok ? "ok" : "not", $line->has_skip ? " skip" : "", $line->has_todo ? " todo" : "" if $line->is_test;
    print " yaml" if $line->is_yaml && defined $line->data->{message};
  }
  print "\\n$_" for $parser->parse_errors;`;
const perl = (args, input) => execaSync('perl', ['-MTAP::Parser', ...args], { input, reject: false });

t.test(
  "prove's parser, strict, reads back the true verdicts",
  { skip: perl(['-e1']).failed && 'needs TAP::Parser' },
  async (t) => {
    for (const { stream, truth } of cases) {
      const { stdout, stderr } = perl(['-e', READ_WITH_PERL], stream.replace('\n', '\npragma +strict\n'));
      t.same(stdout.split('\n').slice(1), truth);
      t.equal(stderr, '');
    }
  },
);
