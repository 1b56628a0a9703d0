import { dirname, join } from 'node:path';
import { BUILT_IN_FUNCTIONS } from '../../script/built-in.js';
import { keyedFact } from '../../script/facts.js';
import { isPartOfLibrary } from '../../script/library.js';
import { definitionAt, mentionsOf } from '../../script/mentions.js';
import { isInFolders, isOnPath } from '../../script/programs.js';
import { findFunction, type Scope } from '../../script/scope.js';
import { completeScope, knownCode } from '../../script/complete-scope.js';
import { mayBeComputed } from '../../script/symbols/definitions.js';
import { occurrencesOf } from '../../script/symbols/occurrences.js';
import { literalOf } from '../../script/words.js';
import { commandInfo } from '../../analysis/commands/table.js';
import { hasExpectedMessage } from '../../analysis/errors/expected-message.js';
import { decidingCalls } from '../../analysis/status/chains.js';
import { expectedStatus } from '../../analysis/status/failure-effect.js';
import { type ByteString, readable } from '../../../runner/text/bytes.js';
import { commandOwning, lastCommand, pipelineOf } from '../../syntax/queries.js';
import type { Call, Command, Pipeline } from '../../syntax/tree.js';
import type { Code, Message, Rule } from './rule.js';

const unknown = (name: string): Message => ({
  text: `'${name}' is not defined`,
  advice: `the shell says "not found", and '!' turns that status of 127 into success; ${name.includes(' ') ? 'remove the quotes' : 'correct the name, or define it'}`,
});

export const unknownCommand: Rule = {
  name: 'unknown-command',
  level: 'warn',
  summary: '\'!\' negates a command that is not defined, so its "not found" counts as success.',
  commands: ['!'],
  checkCall(code, call) {
    let pipeline = pipelineOf(call);
    for (let outer; !pipeline.negated && pipeline.index === 0 && (outer = commandOwning(pipeline.list));)
      pipeline = pipelineOf(outer);
    if (!pipeline.negated) return;
    for (const command of pipeline.commands) for (const each of decidingCalls(command)) check(code, each, pipeline);
  },
};

function check(code: Code, call: Call, negated: Pipeline): void {
  const [word] = call.words;
  const { tree, scope, settings, definition } = code;
  const name = word && literalOf(tree.text, word);
  if (!word || !name || isAlwaysPresent(name) || !/^\w[^/]*$/.test(name)) return;
  if (findFunction(scope, name) || BUILT_IN_FUNCTIONS.includes(name) || settings.programs.includes(name)) return;
  // In a condition, this is a way to ask whether the program exists.
  if (isOnPath(name) || expectedStatus(code, lastCommand(negated)) === 'either') return;
  if (!name.includes(' ') && !name.startsWith('test_') && (settings.path.length > 0 || extendsPath(code))) return;
  if (isInFolders(settings.path, name)) return;
  // A program may be missing only on this machine, or the suite may add it to PATH. Few programs have `_` or a space in
  // their names.
  if (!/[_ ]/.test(name) && (!definition || definition.prerequisites || changesPath(scope))) return;
  // No function has a space in its name, so code that lint cannot read does not matter then.
  const whole = name.includes(' ') ? knownCode(code)?.scope : completeScope(code);
  if (whole && isUnknown(whole, name) && !hasExpectedMessage(code, call))
    code.report({ start: word.start, end: word.end, message: unknown(readable(name.slice(0, 80))) });
}

function isAlwaysPresent(name: string): boolean {
  const info = commandInfo(name);
  return info?.origin === 'shell' || info?.assumedPresent === true;
}

function changesPath({ members }: Scope): boolean {
  return members.some(({ file }) => mentionsOf(file, 'PATH').length > 0);
}

/** Returns whether the suite's own code changes PATH, in this test or outside all tests. */
function extendsPath({ scope, definition }: Code): boolean {
  return scope.members.some(
    ({ file }) =>
      mentionsOf(file, 'PATH').some(
        (at) => file.tree.text.startsWith('PATH=', at) && [undefined, definition].includes(definitionAt(file, at)),
      ) && !isPartOfLibrary(scope, file),
  );
}

/** Returns whether nothing in a script's files or folders suggests that a command exists. */
const isUnknown = keyedFact(
  (scope: Scope, name: ByteString): boolean =>
    isOnlyNegated(scope, name) && !isInSuiteFolder(scope, name) && !mayBeComputed(scope, name),
);

/** Returns whether every use of a name is a negated call. Any other use defines it, looks for it, or needs it to exist. */
function isOnlyNegated({ members }: Scope, name: ByteString): boolean {
  return members.every(({ file }) =>
    occurrencesOf(file, name).every((each) => each.kind === 'call' && isNegated(each.command)),
  );
}

/** Returns whether a `!` applies to a command, directly or to parentheses or braces around it. */
function isNegated({ parent }: Command): boolean {
  if (parent.kind === 'function') return false;
  const { owner } = parent.list;
  return parent.negated || ((owner?.kind === 'subshell' || owner?.kind === 'group') && isNegated(owner));
}

/** Returns whether a program is in one of the folders that suites usually add to PATH. */
function isInSuiteFolder({ script }: Scope, name: ByteString): boolean {
  const folders = ['.', '..'].flatMap((base) =>
    ['.', 'bin', 'src', 'build', 'helper', 'helpers', 'scripts', 'tools'].map((folder) =>
      join(dirname(script.source.path), base, folder),
    ),
  );
  return isInFolders(folders, name);
}
