import { execaSync } from 'execa';
import fc from 'fast-check';
import t from 'tap';
import { MAX_DEPTH } from '../../../../plugin-chainlint/syntax/cursor.js';
import { parse } from '../../../../plugin-chainlint/syntax/parse.js';
import { walk } from '../../../../plugin-chainlint/syntax/walk.js';
import { inspect, scriptOf } from '../cases.js';

const VALID = [
  'a=1 b[2]=3 c+=4 d 2>&1 <&- >|x <>y {fd}>z &>>log',
  'x=(a "b c" # why\n[3]=d) && declare -a y=($(a))',
  'case $x in (a) ;; esac2|in) b ;& @(c|d)) ;;& *) e\nesac',
  'case x\nin\nesac',
  'x=$(case y in y) a;; esac) && y=$( (a) ) && z=$((a) | b) && ((a; b) | c)',
  'echo "${x:-it\'s}" \'}\'"${y#\'"\'}" ${z:-"}"} ${#} ${#x} $# a#b $ "$"',
  "echo $'a\\'b' $\"c\" `a \\`b\\``",
  '[[ $x =~ ^(#|a b)$ && ( -f y || ! -d z ) ]]',
  'for ((i = 0; i < (2); i++)) { a; }; for x do a; done; select x in a; do b; done',
  'f() (a); g ( )\n{ a; } >x; function h { a; }; function i() if a; then b; fi; a-b.c?() { a; }',
  'time { a; }; time (a); time a; ! ! a; coproc name { a; }',
  '{ { a; } }; if (a) then { b; } fi; while a; do if b; then c; fi done',
  'a \\\n b &&\\\n c "d\\\ne" # f \\\ng',
  'x=$(cat <<EOF\n)"\nEOF\n) && y=$(# )\n)',
  'if a; then\\\n b; fi\\\n >c',
  'diff <(a) >(b) < <(c)',
  'echo \xff\xe9 >\xff',
];
const INVALID = [
  'a )',
  '(a) b',
  'a;;',
  '; a',
  'a & && b',
  '{ a }',
  '()',
  'if a; fi',
  'for x in a; b; done',
  'case x in a b) esac',
  'a <',
  'f()',
  'a (b)',
  '"',
  '${',
  '`a',
  'x=(a',
  'a |',
  'in a',
];

const faults = (text) => {
  const { errors, dangling } = parse(text);
  return errors.length + dangling.length;
};

t.test('valid shell parses, and invalid shell does not', async (t) => {
  t.same(VALID.filter(faults), []);
  t.same(
    INVALID.filter((text) => !faults(text)),
    [],
  );
});

const bash = (text) => execaSync('bash', ['--posix', '-O', 'extglob', '-n', '-c', text], { reject: false }).exitCode;
const modernBash = execaSync('bash', ['-c', 'test $BASH_VERSINFO -ge 5'], { reject: false }).exitCode === 0;

t.test('bash accepts and rejects the same examples', { skip: !modernBash && 'needs bash 5' }, async (t) => {
  t.same(
    VALID.filter((text) => !text.includes('?()') && bash(text) !== 0),
    [],
  );
  t.same(
    INVALID.filter((text) => bash(text) === 0),
    [],
  );
});

t.test('nodes and operators have the right offsets', async (t) => {
  const text = '! x=1 a "b$c" 2>d | (e) >f && g & # h';
  const { root, comments } = parse(text);
  const at = ({ start, end }) => text.slice(start, end);
  const [first, second] = root.pipelines;
  const [call, subshell] = first.commands;
  t.same([first, call, subshell, second, ...comments].map(at), [
    '! x=1 a "b$c" 2>d | (e) >f',
    'x=1 a "b$c" 2>d',
    '(e) >f',
    'g',
    '# h',
  ]);
  t.same(
    [call.assignments, call.words, call.redirects, call.words[1].parts[0].parts].map((spans) => spans.map(at)),
    [['x=1'], ['a', '"b$c"'], ['2>d'], ['$c']],
  );
  t.same(
    [first.pipes, first.operatorAt, second.operatorAt],
    [[text.indexOf('|')], text.indexOf('&&'), text.lastIndexOf('&')],
  );
});

t.test('every kind of nesting is checked at 200 levels and refused far past the limit', async (t) => {
  for (const [open, close] of [
    ['( ', ' )'],
    ['{ ', '; }'],
    ['a "$(', ')"'],
    ['if a; then ', '; fi'],
    ['for x; do ', '; done'],
    ['${x:-', '}'],
    ['$((', '))'],
    ['f() ', ''],
    ['x=(', ')'],
  ]) {
    const nested = (depth) => `${open.repeat(depth)}a${close.repeat(depth)}`;
    t.equal(faults(nested(200)), 0, open);
    t.doesNotThrow(() =>
      inspect(scriptOf(`a && b || ${nested(MAX_DEPTH - 2)}\n${nested(MAX_DEPTH - 2)}`), { strict: true }),
    );
    t.throws(() => parse(nested(20_000)), /nested more than/);
  }
});

/** Returns whether every span is inside the text, and every node links to the one that contains it. */
function isConsistent({ text, root, errors, dangling, comments, heredocs }) {
  const spans = [...errors, ...dangling, ...comments, ...heredocs, ...heredocs.map(({ content }) => content)];
  const links = [];
  walk(root, {
    list: (list) => links.push(...list.pipelines.map((each, index) => each.list === list && each.index === index)),
    pipeline(pipeline) {
      spans.push(pipeline);
      links.push(...pipeline.commands.map(({ parent }) => parent === pipeline));
    },
    command(command) {
      spans.push(command);
      if (command.kind === 'function') links.push(command.body.parent === command);
      links.push(...(command.lists ?? []).map(({ owner }) => owner === command));
    },
    redirect: (redirect) => spans.push(redirect, redirect.operator),
    word: (word) => spans.push(word),
    part(part) {
      spans.push(part);
      if (part.kind === 'substitution') links.push(part.list.owner === part, part.command.start <= part.start);
    },
  });
  return links.every(Boolean) && spans.every(({ start, end }) => start >= 0 && start <= end && end <= text.length);
}

t.test('mangled text always parses, with every position inside the file and every parent link set', async () => {
  const token = fc.constantFrom(
    ...'\'"\\`(){};&|<>#\n\t $',
    '\r\n',
    '$(',
    '${',
    '$((',
    "$'",
    '<<',
    '<<-E',
    '\nE\n',
    'é',
    ' - ',
    'do ',
    'if ',
    'case ',
    '[[ ',
    'test_expect_success t ',
    '# chainlint-disable broken-chain\n',
  );
  const edit = fc.tuple(fc.nat(), fc.nat(6), token);
  const seed = fc.array(fc.constantFrom(...VALID), { minLength: 1, maxLength: 3 }).map((parts) => parts.join('\n'));
  const wrap = fc.constantFrom(
    scriptOf,
    (body) => body,
    (body) => `test_expect_success t "${body}"`,
    (body) => `test_expect_success t - <<-E\n${body}`,
  );
  const property = fc.property(seed, wrap, fc.array(edit, { maxLength: 12, size: 'max' }), (body, wrap, edits) => {
    const script =
      edits.reduce(
        (text, [at, cut, put]) =>
          text.slice(0, at % (text.length + 1)) + put + text.slice((at % (text.length + 1)) + cut),
        wrap(body),
      ) + '\n';
    const bytes = Buffer.from(script).toString('latin1');
    const tree = parse(bytes);
    const inspection = inspect(script, { strict: true });
    const lines = script.split('\n');
    for (const finding of inspection.findings) inspection.explain([finding]).caret(false);
    return (
      isConsistent(tree) &&
      inspection.findings.every(({ at }) => at.column >= 1 && at.column <= lines[at.line - 1].length + 1)
    );
  });
  fc.assert(property, { seed: 3, numRuns: Number(process.env.RUNS ?? 1500) });
});

t.test('a tree lists its negated pipelines and its redirected commands, at any depth', async (t) => {
  const text = '! a | b >x && ! ! c && { ! d; e $(f <y); } 2>z';
  const { negations, redirected } = parse(text);
  const textsOf = (nodes) => nodes.map(({ start, end }) => text.slice(start, end));
  t.same(textsOf(negations), ['! a | b >x', '! d']);
  t.same(textsOf(redirected), ['b >x', 'f <y', '{ ! d; e $(f <y); } 2>z']);
});
