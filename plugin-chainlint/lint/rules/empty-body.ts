import { nameOf } from '../../syntax/queries.js';
import type { Message, Rule } from './rule.js';

const MESSAGE: Message = {
  text: 'empty body',
  advice:
    "the test runs no command, and is counted as passed; write its body, or use 'test_expect_failure' with the body 'false'",
};

export const emptyBody: Rule = {
  name: 'empty-body',
  level: 'warn',
  summary: 'A test body has no commands, so the test always passes.',
  skipsPlain: true,
  checkBody({ tree, file, definition, report }) {
    if (tree.root.pipelines.length > 0 || !definition || definition.wrapped || definition.argumentError) return;
    // The run itself reports a `test_expect_failure` that passes.
    if (nameOf(file.tree.text, definition.call) === 'test_expect_failure') return;
    const [comment = { start: 0, end: 0 }] = tree.comments;
    if (tree.errors.length + tree.dangling.length === 0 && !tree.text.includes('\0'))
      report({ start: comment.start, end: comment.end, message: MESSAGE });
  },
};
