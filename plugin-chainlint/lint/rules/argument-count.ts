import type { Misfit } from '../../script/arguments.js';
import type { TestDefinition } from '../../script/find.js';
import { findFunction } from '../../script/scope.js';
import { textOf } from '../../syntax/queries.js';
import type { Code, Message, Rule } from './rule.js';

const USAGE = 'a test takes [PREREQUISITES] TITLE BODY';

function messageOf(misfit: Misfit): Message {
  switch (misfit.kind) {
    case 'too-many':
      return {
        text: `too many arguments (${misfit.count})`,
        advice: `${USAGE}, so this one never runs; quote the title and the body as one word each, and join prerequisites with commas`,
      };
    case 'too-few':
      return {
        text: `too few arguments (${misfit.count})`,
        advice: `${USAGE}, so this one never runs; give both, with a blank between them`,
      };
    case 'title-first':
      return {
        text: 'too many arguments: the title is taken for a prerequisite',
        advice: `${USAGE}, so this one is always skipped; put prerequisites first, and quote the body as one word`,
      };
    case 'body-apart':
      return {
        text: 'too few arguments: the body is on a line of its own',
        advice:
          "the call ends with this line, so the body never runs; open the body's quote here, or end the line with '\\'",
      };
  }
}

export const argumentCount: Rule = {
  name: 'argument-count',
  level: 'error',
  summary: 'A test is given too many arguments, or too few.',
  checkFile(code) {
    for (const definition of code.file.miscalled) {
      const { misfit, cut, start, title } = definition;
      if (!misfit || cut || takesOthers(code, definition)) continue;
      code.report({ start, end: Math.max(start + 1, title.end), message: messageOf(misfit), definition });
    }
  },
};

/** Whether the function is in sight, and has arguments of its own or a default for the body. */
function takesOthers({ tree, scope }: Code, { start, wrapped }: TestDefinition): boolean {
  const found = findFunction(scope, /^\S*/.exec(tree.text.slice(start, start + 256))?.[0] ?? '');
  const source = found ? textOf(found.tree.text, found.definition) : '';
  return (
    /\$\{?[4-9]/.test(source) ||
    (wrapped && found !== undefined && /\$\{2:?-|\bshift\b|^(?![^]*\$\{?[2@])/.test(source))
  );
}
