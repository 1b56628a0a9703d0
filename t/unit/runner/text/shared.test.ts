import t from 'tap';
import { details } from '../../../../runner/report/terminal/details.js';
import { createStyle } from '../../../../runner/report/terminal/style.js';
import { inspect } from '../../plugin-chainlint/cases.js';

function lintShows(word) {
  const inspection = inspect(`test_expect_success t '\necho ${word}\ntrue\n'\n`);
  return inspection.explain(inspection.findings).caret(false);
}

const runnerShows = (message) =>
  details(
    { message },
    String,
    createStyle(false, false, () => 23),
  );

t.test('the runner and lint both give a combining accent no column', async (t) => {
  const underline = (word) => /~+\^/.exec(lintShows(word))[0];
  t.equal(underline('e\u0301'), underline('e'));
  t.equal(runnerShows(`${'e\u0301'.repeat(18)} a`).length, 1);
  t.equal(runnerShows(`${'e\u0301'.repeat(19)} a`).length, 2);
});

t.test('the runner and lint both escape U+202E', async (t) => {
  t.match(lintShows('a\u202eb'), 'echo a\\u202eb');
  t.same(runnerShows('a\u202eb'), ['   a\\u202eb']);
});
