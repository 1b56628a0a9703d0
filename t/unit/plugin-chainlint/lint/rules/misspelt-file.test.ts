import t from 'tap';
import { checkScripts, checkWholeBodies, wholeScriptOf } from '../../cases.js';

checkWholeBodies(t, 'misspelt-file', {
  'the check reads the file of an earlier test': [
    'a >expect && b expect',
    'a >except⚑ && b >actual && test_cmp expect actual',
  ],
  'any check of a file counts': [
    'a >acutal⚑ && test_cmp expect actual',
    'a 2>"errrors"⚑ && test_grep ! b errors',
    '{ a && b; } >outpt⚑ && test_line_count = 1 output',
    'a >list_a⚑ && test_must_be_empty list-a',
  ],
  'a later test only overwrites it': ['a >except⚑ && test_cmp expect actual', 'a >except && b except'],
  'the test writes both files': 'a >except && b >expect && test_cmp expect actual',
  'a program writes the other file': 'a >output1a && b -o output1 && test_cmp expect output1',
  'a program may make one file from the other': [
    'echo a >style.scss && build && grep a style.css',
    'cat >config.yml <<E && migrate && test_cmp want config.yaml\na\nE',
    'echo a >README && rename-all && test_line_count = 1 readme',
  ],
  'no program is taken to write an expectation or saved output': [
    'echo a >wnat⚑ && b >got && test_cmp want got',
    'a 2>sterr⚑ && b && test_must_be_empty stderr',
  ],
  'the names may be quoted': 'a >"expetc"⚑ && b >"actual" && test_cmp "expect" "actual"',
  'something reads the written file': ['a >except && test_cmp expect except', 'a >files && grep b file', 'c files'],
  'a program knows the written file': ['git add file', 'a >file && git commit -a && test_cmp files actual'],
  'names in a series are not typos': 'a >out1 && grep b out2 && a >file_a && grep b file_b && a >log && grep b log2',
  'a pattern is not a file': 'a >words && grep word list',
  'another rule reports an unread expectation': 'a >expect && test_cmp expcet actual',
});

checkScripts(t, 'misspelt-file', {
  'a helper may write the other file': `f () { a >expect; }\n${wholeScriptOf('a >except && f && test_cmp expect b')}`,
  'an unknown sourced file does not hide it': `. "$lib"\n${wholeScriptOf('a >except⚑ && f && test_cmp expect b')}`,
});
