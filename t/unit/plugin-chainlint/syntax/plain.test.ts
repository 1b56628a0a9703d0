import t from 'tap';
import { parse } from '../../../../plugin-chainlint/syntax/parse.js';

const PLAIN = ['a', 'a &&\n! b | c\n', '(a && { b; }) && x=$(c)', 'a <<E &&\nx\nE\nb', 'if a; then b; fi # c'];
const OTHERS = [
  '',
  'a\nb',
  '(a; b)',
  'x=$(a || b)',
  'a && b &',
  'while a; do b; done',
  '[[ a ]]',
  'a &&',
  '(a',
  'a <<E',
  'a <<E\nx',
];

t.same(
  [...PLAIN, ...OTHERS].filter((body) => parse(body).plain),
  PLAIN,
  'a tree is plain if it has only complete chains, and no loop, [[ or error',
);
