import type { ArgumentError } from '../../script/arguments.js';
import type { TestDefinition } from '../../script/find.js';
import { findFunction } from '../../script/scope.js';
import { parametersIn } from '../../syntax/parameters.js';
import { nameOf } from '../../syntax/queries.js';
import { walk } from '../../syntax/walk.js';
import type { Code, Message, Rule } from './rule.js';

const USAGE = 'a test takes [PREREQUISITES] TITLE BODY';

function messageOf(error: ArgumentError): Message {
  switch (error.kind) {
    case 'too-many':
      return {
        text: `too many arguments (${error.count})`,
        advice: `${USAGE}, so this test never runs; quote the title and the body as one word each, and join prerequisites with commas`,
      };
    case 'too-few':
      return {
        text: `too few arguments (${error.count})`,
        advice: `${USAGE}, so this test never runs; give both, with a space between them`,
      };
    case 'title-first':
      return {
        text: 'too many arguments: the title is read as a prerequisite',
        advice: `${USAGE}, so this test is always skipped; put prerequisites first, and quote the body as one word`,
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
      const { argumentError, strayQuote, start, title } = definition;
      if (!argumentError || strayQuote || takesOtherArguments(code, definition)) continue;
      code.report({ start, end: Math.max(start + 1, title.end), message: messageOf(argumentError), definition });
    }
  },
};

/** Returns whether the called function is defined in the script's files, and takes other arguments than a test does. */
function takesOtherArguments({ tree, scope }: Code, { call, wrapped }: TestDefinition): boolean {
  const found = findFunction(scope, nameOf(tree.text, call));
  if (!found) return false;
  const { text } = found.tree;
  const parameters = parametersIn(text, found.definition);
  if (parameters.some(({ name }) => Number(name) > 3)) return true;
  if (!wrapped) return false;
  const commands = new Set<string>();
  walk(found.definition, { command: (command) => commands.add(nameOf(text, command)) });
  const readsBody = parameters.some(({ name }) => name === '2' || name === '@');
  const hasDefaultBody = parameters.some(({ name, operator }) => name === '2' && operator.endsWith('-'));
  return !readsBody || hasDefaultBody || commands.has('shift') || commands.has('eval');
}
