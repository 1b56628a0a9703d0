import t from 'tap';
import { checkBodies, checkScripts, fixedBody, scriptOf } from '../../cases.js';

checkBodies(t, 'unchecked-jq', {
  'a comparison only prints': 'jq ".a == 1" f⚑ && b | jq -r --arg e 1 \'.a | length > $e\' >/dev/null⚑',
  'other conditions only print': `jq 'has("a")' f⚑ && jq '(.a and .b)' f⚑ && $JQ '.[] | select(.a == 1)' f⚑`,
  'reports it as the condition of an if': 'if jq ".a == 1" f⚑; then b; fi',
  '-e makes it a check': 'jq -e ".a == 1" f && jq -re ".a == 1" f && jq ".a == 1" --exit-status f',
  'ignores a result that is read': 'jq ".a == 1" f >g && jq ".a == 1" f | b && test $(jq ".a == 1" f) = true',
  'ignores a filter that calls error': `jq '.a == 1 or error("no")' f`,
  'ignores a filter that is not a condition': `jq . f && jq '.not' f && jq '"a == b"' f && jq 'map(.a == 1)' f && jq '.a = (.b > 1)' f`,
  'ignores a filter that continues after its condition': `jq 'select(.a == 1) | .b' f && jq -f a==b f`,
  '-e checks only the last of several results': `jq -e '.a == 99, .b == 2' f⚑ && jq -e '.[] | .a == 1' f⚑ && jq -e '.a, .b' f⚑`,
  '-e checks only the last of several files': 'jq -e ".a == 1" f g⚑ && jq -se "length == 2" f g',
  'several results may be combined or narrowed': `jq -e '[.[] | .a == 1] | all' f && jq -e '.[] | select(.a == 1)' f`,
  'ignores a negated call': '! jq ".a == 1" f',
  'a variable may contain the -e': 'jq ".a == 1" $options f',
});

const helper = (flag, body) => `is_one () {\n\tjq ".a == 1" f${flag} &&\n\tb\n}\n${scriptOf(body)}`;
checkScripts(t, 'unchecked-jq', {
  'checks a helper that tests use as an assertion': helper('⚑', 'a && is_one && (is_one)'),
  'ignores a helper whose output is used': helper('', 'is_one && { is_one; } >g'),
  'ignores a helper that another command runs': helper('', 'is_one && run is_one'),
  'ignores a helper that no test calls': helper('', 'a'),
});

for (const body of ['jq ".a == 99, .b == 2" f', 'jq "(.a, .b) == 1" f', 'jq "range(3) > 1" f', 'jq ".a == 1" f g'])
  t.equal(fixedBody(body), body, `-e is not added to ${body}`);

t.same(
  ['jq ".a == []" f', 'jq ".[] == 1" f', 'if jq ".a == 1" f; then b; fi'].map(fixedBody),
  ['jq -e ".a == []" f', 'jq ".[] == 1" f', 'if jq ".a == 1" f; then b; fi'],
  '-e is added to an assertion that has one answer',
);
