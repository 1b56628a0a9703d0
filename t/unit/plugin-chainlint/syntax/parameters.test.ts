import t from 'tap';
import { expandsToList, parameterOf, parametersIn } from '../../../../plugin-chainlint/syntax/parameters.js';
import { parse } from '../../../../plugin-chainlint/syntax/parse.js';
import { textOf } from '../../../../plugin-chainlint/syntax/queries.js';

const firstPart = (text) => parse(text).calls.at(-1).words[0].parts[0];

/** The prefix, name, subscript, operator and operand, separated by `|`. */
const PIECES = {
  $x: '|x|||',
  $12: '|1|||',
  '${12}': '|12|||',
  '$?': '|?|||',
  '${x:=y}': '|x||:=|y',
  '${x=}': '|x||=|',
  '${x:-"a}"}': '|x||:-|"a}"',
  '${x##*/}': '|x||##|*/',
  '${x%.*}': '|x||%|.*',
  '${x//a/b}': '|x||//|a/b',
  '${x:1:2}': '|x||:|1:2',
  '${x@P}': '|x||@|P',
  '${#x}': '#|x|||',
  '${#}': '|#|||',
  '${##}': '#|#|||',
  '${#:-0}': '|#||:-|0',
  '${!x}': '!|x|||',
  '${!}': '|!|||',
  '${#a[@]}': '#|a|@||',
  '${a[b[1]]:?no}': '|a|b[1]|:?|no',
  '${(f)x}': '||||(f)x',
  '${x:-unclosed': '|x||:-|unclosed',
};

t.test('a parameter expansion is split into its pieces', async (t) => {
  for (const [text, expected] of Object.entries(PIECES)) {
    const { prefix, name, subscript, operator, operand } = parameterOf(text, firstPart(text));
    const pieces = [prefix, name, subscript && textOf(text, subscript), operator, operand && textOf(text, operand)];
    t.equal(pieces.join('|'), expected, text);
  }
});

t.test('the operand has its own parts, and none of the subscript', async (t) => {
  const text = '${a[$i]:-$(b)}';
  t.same(
    parameterOf(text, firstPart(text)).operand.parts.map(({ kind }) => kind),
    ['substitution'],
  );
});

t.test('parametersIn looks in substitutions and unquoted here-docs, but not in single quotes', async (t) => {
  const text = "x ${a:-$b} $(y $c) '$no' <<A <<\\B # $no\n$d\nA\n$no\nB\n";
  t.same(
    parametersIn(text, parse(text).root).map(({ name }) => name),
    ['a', 'b', 'c', 'd'],
  );
});

t.test('only $@ and whole arrays expand to a list inside double quotes', async (t) => {
  const words = ['"$@"', '"${a[@]}"', '"${x:-$@}"', '"$*"', '"${#a[@]}"', '"$(a "$@")"', "'$@'"];
  t.same(
    words.filter((text) => expandsToList(text, firstPart(text))),
    words.slice(0, 3),
  );
});
