import t from 'tap';
import { checkBodies, checkScripts, fixedBody, scriptOf } from '../../cases.js';

checkBodies(t, 'unchecked-jq', {
  'a comparison only prints': 'jq ".a == 1" f⚑ && b | jq -r --arg e 1 \'.a | length > $e\' >/dev/null⚑',
  'so do other questions': `jq 'has("a")' f⚑ && jq '(.a and .b)' f⚑ && $JQ '.[] | select(.a == 1)' f⚑`,
  'also as a condition': 'if jq ".a == 1" f⚑; then b; fi',
  '-e makes it a check': 'jq -e ".a == 1" f && jq -re ".a == 1" f && jq ".a == 1" --exit-status f',
  'so does reading the answer': 'jq ".a == 1" f >g && jq ".a == 1" f | b && test $(jq ".a == 1" f) = true',
  'and error': `jq '.a == 1 or error("no")' f`,
  'other filters ask nothing': `jq . f && jq '.not' f && jq '"a == b"' f && jq 'map(.a == 1)' f && jq '.a = (.b > 1)' f`,
  'nor does one that goes on from its answer': `jq 'select(.a == 1) | .b' f && jq -f a==b f`,
  'a failure may be the point': '! jq ".a == 1" f',
  'a variable may hold the -e': 'jq ".a == 1" $options f',
});

const helper = (flag, body) => `is_one () {\n\tjq ".a == 1" f${flag} &&\n\tb\n}\n${scriptOf(body)}`;
checkScripts(t, 'unchecked-jq', {
  'a helper that tests assert is a check too': helper('⚑', 'a && is_one && (is_one)'),
  'not if one takes its output': helper('', 'is_one && { is_one; } >g'),
  'or may': helper('', 'is_one && run is_one'),
  'nor if none calls it': helper('', 'a'),
});

t.same(
  ['jq ".a == []" f', 'jq ".[] == 1" f', 'if jq ".a == 1" f; then b; fi'].map(fixedBody),
  ['jq -e ".a == []" f', 'jq ".[] == 1" f', 'if jq ".a == 1" f; then b; fi'],
  '-e is added to an assertion that has one answer',
);
