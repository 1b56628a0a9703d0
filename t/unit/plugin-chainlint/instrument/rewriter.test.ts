import t from 'tap';
import { CallSiteTable, fileCode } from '../../../../plugin-chainlint/instrument/call-sites.js';
import { firstWordOf } from '../../../../plugin-chainlint/instrument/explain/first-word.js';
import { Rewriter } from '../../../../plugin-chainlint/instrument/rewriter.js';
import { parseFile } from '../../../../plugin-chainlint/script/file.js';
import { sourceOf } from '../../../../plugin-chainlint/script/source/source.js';
import { parse } from '../../../../plugin-chainlint/syntax/parse.js';

const whole = new Rewriter('do(a) b');
whole.replace({ start: 6, end: 7 }, 'c');
whole.insertWords(2, 'x;');
whole.insert(6, '1');
whole.insert(6, '2');
t.equal(whole.result(), 'do x; (a) 12c', 'changes apply in text order, and insertions at one offset keep their order');

const part = new Rewriter('a; b; c', { start: 3, end: 4 });
t.equal(part.result(), 'b', 'without changes, the result is the span');
part.insertWords(3, 'x');
t.equal(part.result(), 'x b', 'offsets in a span refer to the whole text');

const code = fileCode(parseFile(sourceOf('lib.sh', Buffer.from('f () {\n\ta\n}\n')), []));
const sites = new CallSiteTable();
const ids = [sites.nextId, sites.add({ code, offset: 0 }), sites.add({ code, offset: 8, helper: 'f' })];
t.same(ids, [0, 0, 1], 'sites are numbered in the order they are added');
t.same(code.locate(sites.get(1).offset), { file: 'lib.sh', line: 2, column: 2 }, 'a site leads to its location');
t.equal(sites.get(2), undefined, 'an unknown number is no site');

t.same(
  ['# c\nf () { :; }', 'a=1\n. ./b', 'a=$(b)\nc', '"$a" b', '(a)'].map((text) => firstWordOf(parse(text))?.word),
  ['f', '.', undefined, undefined, undefined],
  'the first word of a file is found only if it can be an alias and no command runs before it',
);
