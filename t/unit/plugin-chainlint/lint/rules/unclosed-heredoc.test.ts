import t from 'tap';
import { checkBodies, checkScripts, inspect, scriptOf } from '../../cases.js';

checkBodies(t, 'unclosed-heredoc', {
  'a missing end tag is reported': 'cat <<EOF⚑ &&\ntext',
  'the end tag must be alone on its line': 'cat <<EOF⚑\n\tEOF\nEOF \nEOF2',
  '<<- strips tabs': 'cat <<-EOF\n\t\tEOF',
  '<<- does not strip spaces': 'cat <<-EOF⚑\n  EOF',
  'quotes are not part of the tag': 'cat <<\\A <<"B b" <<C\'c\' << -D <<""\nA\nB b\nCc\n-D\n\nb',
  'the second of two here-docs may be the unclosed one': 'cat <<A <<B⚑\nB\nA',
  'a line continuation joins the tag to the previous line': 'cat <<EOF⚑\ntext\\\nEOF',
  'a backslash continues no line if it is escaped or the tag is quoted': 'cat <<\\A <<B\ntext\\\nA\ntext\\\\\nB',
  'a here-string and a bit shift are not here-docs': 'read x <<<"$y" && (( n = 1 << 2 )) && echo $((1 << n)) "<<A"',
  'the lines of an outer here-doc do not start inside a substitution': 'cat <<A && x=$(\ncat <<B\nB\n)\nA',
});

checkScripts(t, 'unclosed-heredoc', {
  'an unclosed here-doc outside any test is reported': 'cat <<EOF⚑\ntest_done\n',
  'data after the end of the script is not read': 'test_done\ncat <<EOF\n',
});

t.test('the text of an unclosed here-doc gets no other findings', async (t) => {
  t.same(
    inspect(scriptOf('(cat <<EOF &&\ntext\n)')).findings.map(({ rule }) => rule),
    ['unclosed-heredoc'],
  );
});

t.test('the advice names the cause', async (t) => {
  for (const [body, advice] of [
    ['cat <<-EOF\n  EOF', 'with tabs, not spaces'],
    ['cat <<EOF\n\tEOF', 'remove the indentation'],
    ['cat <<EOF\nEOF ', 'remove the spaces'],
    ['cat <<EOF\nEOT', "contains only 'EOF'"],
  ]) {
    const inspection = inspect(scriptOf(body));
    t.match(inspection.explain(inspection.findings).caret(false), advice);
  }
});
