import t from 'tap';
import { checkBodies, checkScripts, findingsOf, inspect, scriptOf } from '../../cases.js';

checkBodies(t, 'syntax-error', {
  'an open construct is marked where it opens': 'a &&\nif⚑ b; then c',
  'an open quote is marked': 'echo "⚑text',
  'a stray closing keyword is marked': 'a &&\nb\nfi⚑',
  'a redirection needs a target': 'a >⚑ && b',
  'a line continuation may split an operator': 'a &\\\n& b |\\\n| case x in x) c ;\\\n; esac',
  'only the first error is reported': 'echo (⚑x) && done',
});

checkScripts(t, 'syntax-error', {
  'a script is checked outside its tests': 'for⚑ x in 1; do\na\n',
  'data may follow test_done': 'test_done\n) (\n',
  'data may follow exit': "exit 0\nit's data\n",
  'code after a conditional exit is checked': 'a || exit 0\n)⚑\n',
  'zsh has a grammar of its own': '#!/usr/bin/env zsh\nfor x (a b) echo $x\n',
  'another language is not shell': '#!/usr/bin/perl -w\nprint("ok");\n',
  'an alias may stand for a reserved word': "alias begin='{'\nbegin a; }\n",
  'an expansion may supply syntax': 'test_expect_success t "$open a; }"',
});

t.same(
  ['if a; b; fi', 'x=$(a', "echo 'a", '{ }', 'a )'].map(
    (body) => findingsOf('syntax-error', scriptOf(body))[0].message,
  ),
  ["'if' has no 'then'", "'$(' has no closing ')'", `"'" has no closing "'"`, "'{' lacks a command", "unexpected ')'"],
  'the message says what is wrong',
);

t.same(
  inspect(`${scriptOf('(( "')}fi\n${scriptOf('a; b')}`).findings.map(({ rule, at }) => [rule, at.line]),
  [
    ['syntax-error', 2],
    ['syntax-error', 4],
    ['broken-chain', 6],
  ],
  'neither a bad body nor a bad line hides the next test',
);

checkScripts(t, 'syntax-error', {
  "bash's old arithmetic is a word": "test_expect_success t 'echo $[(1)] $[ (a[1] + 2) << 1 ] && echo $[ && b'",
  'an expansion may supply the arms of a case':
    'test_expect_success t "case x in $arms esac && case x in\n$a\n$b ;;\nc) d ;; $e *) false ;; esac"',
  'an expansion may be a case pattern': 'test_expect_success t "case x in $a ) b ;; $c | d) e ;; esac"',
});
