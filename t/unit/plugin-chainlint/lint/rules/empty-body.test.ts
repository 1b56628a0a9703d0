import t from 'tap';
import { findingsOf } from '../../cases.js';

const count = (script) => findingsOf('empty-body', script).length;

t.same(
  ["''", "'\n\t\n'", "'\n# a &&\n# b\n'", '- <<\\E\nE'].map((body) => count(`test_expect_success t ${body}\n`)),
  [1, 1, 1, 1],
  'a body without a command is found',
);
t.same(
  ["':'", "'>file'", '"$body"', '"# $body"', '- <file'].map((body) => count(`test_expect_success t ${body}\n`)),
  [0, 0, 0, 0, 0],
  'a body that may contain a command is not reported',
);
t.equal(count("test_expect_failure t ''"), 0, 'an empty test_expect_failure is left for the run to report');
