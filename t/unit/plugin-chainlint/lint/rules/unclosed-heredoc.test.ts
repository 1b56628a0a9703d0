import t from 'tap';
import { checkBodies, checkScripts, inspect, scriptOf } from '../../cases.js';

checkBodies(t, 'unclosed-heredoc', {
  'the tag must come': 'cat <<EOF⚑ &&\ntext',
  'it must stand alone': 'cat <<EOF⚑\n\tEOF\nEOF \nEOF2',
  '<<- strips tabs': 'cat <<-EOF\n\t\tEOF',
  '<<- does not strip spaces': 'cat <<-EOF⚑\n  EOF',
  'quotes are no part of the tag': 'cat <<\\A <<"B b" <<C\'c\' << -D <<""\nA\nB b\nCc\n-D\n\nb',
  'the second of two may be the open one': 'cat <<A <<B⚑\nB\nA',
  'a splice joins the tag to the line before': 'cat <<EOF⚑\ntext\\\nEOF',
  'but not if the tag is quoted or the backslash escaped': 'cat <<\\A <<B\ntext\\\nA\ntext\\\\\nB',
  'a here-string and a shift are no here-docs': 'read x <<<"$y" && (( n = 1 << 2 )) && echo $((1 << n)) "<<A"',
  'a substitution does not hold the lines of an outer here-doc': 'cat <<A && x=$(\ncat <<B\nB\n)\nA',
});

checkScripts(t, 'unclosed-heredoc', {
  'one outside any test swallows the script': 'cat <<EOF⚑\ntest_done\n',
  'data after the end of the script is not read': 'test_done\ncat <<EOF\n',
});

t.test('it is the only finding for what it swallows', async (t) => {
  t.same(
    inspect(scriptOf('(cat <<EOF &&\ntext\n)')).findings.map(({ rule }) => rule),
    ['unclosed-heredoc'],
  );
});

t.test('the advice names the cause', async (t) => {
  for (const [body, advice] of [
    ['cat <<-EOF\n  EOF', 'with tabs, not spaces'],
    ['cat <<EOF\n\tEOF', 'remove the indentation'],
    ['cat <<EOF\nEOF ', 'remove the blanks'],
    ['cat <<EOF\nEOT', "contains only 'EOF'"],
  ]) {
    const inspection = inspect(scriptOf(body));
    t.match(inspection.explain(inspection.findings).caret(false), advice);
  }
});
