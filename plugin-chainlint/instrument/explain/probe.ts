/**
 * Adds probes around one command. If possible the probe follows `||`, where it costs a passing test nothing:
 *
 *     { COMMAND || failed; }
 *
 * Other commands may change their own variables, and `||` would turn `set -e` off inside them. They get a frame:
 *
 *     { push && :; COMMAND; pop || failed && :; }
 *
 * Each `&& :` stops `set -e` from acting on a status that the probe only passes on.
 */
import type { ProbeId, Probes, ProbeSite } from '../../../runner/language/probes.js';
import type { ByteString } from '../../../runner/text/bytes.js';
import type { CommandInfo } from '../../analysis/commands/info.js';
import { commandsWhere } from '../../analysis/commands/table.js';
import { doesNothing, infoOf, isJump, isLoopJump, isTestBuiltin } from '../../analysis/status/calls.js';
import { literalOf } from '../../script/words.js';
import { parametersIn } from '../../syntax/parameters.js';
import { lastCommand, nameOf, textOf } from '../../syntax/queries.js';
import type { Call, Compound, Pipeline, Tree } from '../../syntax/tree.js';
import type { Rewriter } from '../rewriter.js';
import { inputFiles, outputFiles, searchedFiles } from './files.js';
import { containsCall, isCompound, type Outcome } from './outcomes.js';
import { isSourcing } from './sourcing.js';
import { isKnownUtility, isSingleCallSubshell, pipelineToWrap } from './tail-calls.js';
import {
  assignedBy,
  callsIn,
  hasPart,
  isPositional,
  isRepeatable,
  loopVariables,
  soleVariableOf,
  variablesOf,
  variablesOfTargets,
} from './variables.js';

const JUMPS = commandsWhere(isJump);
const CHANGE_DIRECTORY = commandsWhere(({ changes, runs }) => changes?.includes('directory') && !runs);

/** The code that probes are being added to. */
export interface Probing {
  readonly tree: Tree;
  readonly rewriter: Rewriter;
  readonly probes: Probes;
  readonly pipefail: boolean;
  readonly isQuick: (pipeline: Pipeline) => boolean;
}

/** What is known of the names in a script. */
export interface Names {
  isHelper(name: string): boolean;
  /** Returns whether the script prints the definition of this name, or makes it an alias. */
  isWatched(name: string): boolean;
  readonly mayDefineFunctions: boolean;
}

export type Probed = Pick<ProbeSite, 'variables' | 'wordsOf' | 'compound' | 'followedBy'>;

const MAX_VARIABLES = 24;

/** Returns whether a command gets no probe, because its status means nothing or it jumps before a probe could run. */
function needsNoProbe(info: CommandInfo): boolean {
  return doesNothing(info) || info.declares === true || isLoopJump(info);
}

/**
 * Adds probes to a command, and returns what they record. Returns undefined if it gets none. A command in a
 * function gets a probe even if it has no variables or files, so that the stack can name its line.
 */
export function probe(probing: Probing, outcome: Outcome, place: ProbeId, names: Names): Probed | undefined {
  const { tree, pipefail } = probing;
  const { text } = tree;
  const { pipeline, followedBy, opens } = outcome;
  const command = lastCommand(pipeline);
  const name = nameOf(text, command);
  const info = infoOf(text, command);
  const isAlone = pipeline.commands.length === 1;
  if (command.kind === 'function' || text[pipeline.end - 1] === '\\') return undefined;
  if (pipeline.commands[0].start > pipeline.start && !pipeline.negated) return undefined;
  if (pipeline.commands.some((each) => names.isWatched(nameOf(text, each)))) return undefined;
  if (opens) return probeCompound(probing, outcome, opens, place);
  if (isAlone && command.kind === 'call' && (needsNoProbe(info) || isSourcing(tree, command))) return undefined;

  const isInBody = typeof place.owner === 'number';
  // Until a body sets its own, its parameters are the harness's.
  const named = namedBy(tree, outcome).filter((each) => !isInBody || !isPositional(each) || setsParameters(tree));
  const variables = named.filter((each) => each !== '@').slice(0, MAX_VARIABLES);
  if (isAlone && command.kind === 'call' && isJump(info))
    return probeLeaving(probing, command, place, variables) ? { variables, compound: false, followedBy } : undefined;
  if (containsCall(tree, command, JUMPS)) return undefined;

  if (command.kind === 'call' && command.words.length + command.redirects.length === 0 && isAlone)
    if (!hasPart(command, ['substitution'])) return undefined;
  const deciding = pipefail && !isAlone ? undefined : decidingPipeline(pipeline);
  const isTest = isAlone && isTestBuiltin(info) && !names.isHelper(name);
  const files = filesOf(probing, outcome, isTest ? variables : undefined);
  if (isTest && command.kind === 'call' && probeTest(probing, pipeline, command, { place, variables, files }, names))
    return { variables, compound: false, followedBy, wordsOf: headOf(pipeline, name) };

  const callee = deciding && !pipeline.negated ? calleeOf(text, deciding, names, isInBody) : undefined;
  const words = named.includes('@') ? ['${1+"$@"}'] : [];
  const hasDetails = callee !== undefined || variables.length + files.length > 0;
  // Inside a frame, the failure log must record which link failed.
  if (!hasDetails && place.owner === 0 && words.length === 0) return undefined;
  const hasFrame = hasDetails && !probing.isQuick(pipeline);
  const isHarmless = isKnownUtility(tree, pipeline) && !names.isHelper(name);
  const wrapped = pipelineToWrap(pipeline, probing.probes.hasTailCalls && !isHarmless);
  if (!wrapped) return undefined;
  wrap(probing, wrapped, { place, variables, files, words, callee: hasFrame ? (callee ?? "''") : undefined });
  return { variables, compound: false, followedBy, wordsOf: words.length > 0 ? '$@' : undefined };
}

/**
 * Returns whether a link of a body's outermost chain can be probed after it has failed. That requires that it
 * changes none of its variables and reads no positional parameter.
 */
export function canWait({ tree: { text }, isQuick }: Probing, pipeline: Pipeline, names: Names): boolean {
  if (isQuick(pipeline)) return !parametersIn(text, pipeline).some(({ name }) => isPositional(name) || name === '#');
  return pipeline.commands.every((command) => {
    if (command.kind !== 'call' || hasPart(command, ['parameter', 'arithmetic', 'substitution'])) return false;
    const name = nameOf(text, command);
    const info = infoOf(text, command);
    const mustRunAtOnce = isJump(info) || isTestBuiltin(info) || info.runs?.kind === 'source';
    return !mustRunAtOnce && !names.isHelper(name) && !names.isWatched(name);
  });
}

function setsParameters({ text, calls }: Tree): boolean {
  return calls.some((call) => nameOf(text, call) === 'set');
}

/** Returns the probe to run after the failure of a link for which `canWait` is true. */
export function lateProbe(probing: Probing, outcome: Outcome, place: ProbeId): [string, Probed] {
  const { tree, probes } = probing;
  const { pipeline, followedBy } = outcome;
  const command = lastCommand(pipeline);
  const name = nameOf(tree.text, command);
  const variables = namedBy(tree, outcome).slice(0, MAX_VARIABLES);
  const isTest = isTestBuiltin(infoOf(tree.text, command)) && probing.isQuick(pipeline);
  const words = isTest && command.kind === 'call' ? command.words.slice(1).map((word) => textOf(tree.text, word)) : [];
  return [
    probes.failed(place, variables, filesOf(probing, outcome, isTest ? variables : undefined), words),
    { variables, compound: false, followedBy, wordsOf: isTest ? headOf(pipeline, name) : undefined },
  ];
}

function namedBy(tree: Tree, { pipeline, within }: Outcome): string[] {
  let named = variablesOf(tree, pipeline);
  for (const each of within) named = named.concat(loopVariables(tree, each));
  return distinct(named);
}

function distinct(words: string[]): string[] {
  return words.length > 1 ? [...new Set(words)] : words;
}

function headOf({ negated }: Pipeline, name: string): string {
  return negated ? `! ${name}` : name;
}

/** Returns the words that name the files to show. `compared` lists the variables of a `test`. */
function filesOf({ tree, pipefail }: Probing, outcome: Outcome, compared: string[] | undefined): string[] {
  const { text } = tree;
  const { pipeline, within } = outcome;
  const command = lastCommand(pipeline);
  const calls = callsIn(pipeline);
  const files = pipefail && pipeline.commands.length > 1 ? [] : searchedBy(text, decidingPipeline(pipeline));
  const add = (file: string): unknown => files.push(file);
  if (compared) comparedFiles(tree, outcome, calls, compared).forEach(add);
  for (const { redirects } of calls) outputFiles(text, redirects).forEach(add);
  if (isCompound(command)) outputFiles(text, command.redirects).forEach(add);
  for (const each of within) inheritedFiles(tree, each).forEach(add);
  return distinct(files);
}

interface Wrapping {
  readonly place: ProbeId;
  readonly variables: readonly string[];
  readonly files: readonly string[];
  readonly words?: readonly string[];
  /** The name of the called function, whose probes the frame activates. Undefined if the command needs no frame. */
  readonly callee?: string | undefined;
  /** Shell code that runs after the frame is pushed and before the command. */
  readonly setUp?: string;
}

function wrap({ rewriter, probes }: Probing, pipeline: Pipeline, wrapping: Wrapping): void {
  const { place, variables, files, words = [], callee, setUp = '' } = wrapping;
  const emit = (commands: string): string => probeText(probes, place, commands);
  if (callee === undefined) {
    const failed = emit(probes.failed(place, variables, files, words));
    // If no `&&` or `||` follows, `set -e` must end the shell at the command itself, and not inside the probe.
    const isTested = pipeline.operator === '&&' || pipeline.operator === '||';
    rewriter.insertWords(pipeline.start, '{');
    rewriter.insert(pipeline.end, isTested ? ` || ${failed}; }` : `; ${failed}; }`);
    return;
  }
  // Reading the variables again shows whether the names of the files still mean the same.
  const failed = probes.failed(place, files.some((file) => file.includes('$')) ? variables : [], files, words);
  rewriter.insertWords(pipeline.start, `{ ${emit(probes.push(place, callee, variables))};${setUp}`);
  rewriter.insert(pipeline.end, `; ${emit(`${probes.pop(place)} || ${failed}`)}; }`);
}

/** Returns a probe as it is inserted. It keeps `$?`, and cannot trigger `set -e`. */
export function probeText(probes: Probes, { owner }: Pick<ProbeId, 'owner'>, commands: string): string {
  const text = `${typeof owner === 'string' ? probes.inOwnShell(commands) : commands} && :`;
  return probes.traced ? probes.hide(text) : text;
}

/** Adds probes that record the arguments of a `test`. Returns false if that is not possible. */
function probeTest(probing: Probing, pipeline: Pipeline, call: Call, wrapping: Wrapping, names: Names): boolean {
  const { tree, rewriter, probes } = probing;
  const [name, ...operands] = call.words;
  const isQuiet = call.assignments.length + call.redirects.length === 0;
  if (isQuiet && !wrapping.variables.includes('?') && operands.every((word) => isRepeatable(tree.text, word))) {
    wrap(probing, pipeline, { ...wrapping, words: operands.map((word) => textOf(tree.text, word)) });
    return true;
  }
  // An assignment before a function may outlast it.
  if (!name || call.assignments.length > 0 || probes.traced || !names.mayDefineFunctions) return false;
  // The wrapper function is defined in place, so that an error message from `test` names this file and line.
  const { testWrapper } = probes;
  const [keep, resume] = [testWrapper.keep, testWrapper.resume].map((each) => probeText(probes, wrapping.place, each));
  const setUp = ` ${testWrapper.name} () { ${textOf(tree.text, name)} "$@"; ${keep}; }; ${resume};`;
  wrap(probing, pipeline, { ...wrapping, words: [testWrapper.kept], callee: "''", setUp });
  rewriter.replace(name, testWrapper.name);
  return true;
}

function probeLeaving({ tree, rewriter, probes }: Probing, call: Call, place: ProbeId, variables: string[]): boolean {
  const [, given, more] = call.words;
  const variable = given ? soleVariableOf(tree.text, given) : '?';
  const number = (given && literalOf(tree.text, given)) ?? '';
  const isKnown = variable === undefined ? /^[1-9]\d*$/.test(number) : !given || variables.includes(variable);
  if (more || !isKnown) return false;
  const status = variable === undefined ? number : variable === '?' ? '"$?"' : `"\${${variable}-}"`;
  // A `!` before it makes no difference to either.
  rewriter.insertWords(call.start, `{ ${probeText(probes, place, probes.leaving(place, variables, status))};`);
  rewriter.insert(call.end, '; }');
  return true;
}

/** Returns whether a compound command gets a frame: it redirects its output, and nothing can jump past the pop. */
function compoundHasFrame(tree: Tree, compound: Compound): boolean {
  return (
    outputFiles(tree.text, compound.redirects).length > 0 &&
    !isSingleCallSubshell(compound) &&
    (compound.kind === 'subshell' || !containsCall(tree, compound, JUMPS))
  );
}

function probeCompound(
  probing: Probing,
  { pipeline, followedBy }: Outcome,
  compound: Compound,
  place: ProbeId,
): Probed | undefined {
  const { tree } = probing;
  if (!compoundHasFrame(tree, compound) || !pipelineToWrap(pipeline, probing.probes.hasTailCalls)) return undefined;
  const variables = variablesOfTargets(tree, compound.redirects).filter((name) => name !== '@');
  const callee = typeof place.owner === 'string' ? place.owner : "''";
  wrap(probing, pipeline, { place, variables, files: outputFiles(tree.text, compound.redirects), callee });
  return { variables, compound: true, followedBy };
}

/** Returns the output files of a compound command that has no frame, if their names cannot have changed meaning. */
function inheritedFiles(tree: Tree, compound: Compound): string[] {
  if (compound.redirects.length === 0 || compoundHasFrame(tree, compound)) return [];
  if (containsCall(tree, compound, CHANGE_DIRECTORY)) return [];
  return outputFiles(tree.text, compound.redirects).filter((file) => !file.includes('$'));
}

/** Returns the pipeline that decides this one's status: for `x=$(a)` that is `a`. */
function decidingPipeline(pipeline: Pipeline): Pipeline {
  const command = lastCommand(pipeline);
  if (command.kind !== 'call' || command.words.length > 0 || pipeline.commands.length > 1) return pipeline;
  const parts = command.assignments
    .flatMap(({ parts }) => parts)
    .flatMap((part) => (part.kind === 'double' ? part.parts : [part]));
  const last = parts.at(-1);
  const [only, second] = last?.kind === 'substitution' ? last.list.pipelines : [];
  return only && !second && !only.negated && only.operator !== '&' ? decidingPipeline(only) : pipeline;
}

function searchedBy(text: ByteString, pipeline: Pipeline): string[] {
  const command = lastCommand(pipeline);
  const feeder = pipeline.commands.at(-2);
  if (command.kind !== 'call') return [];
  return searchedFiles(text, command, feeder && (feeder.kind === 'call' ? feeder : 'other'));
}

/**
 * Returns the files that a `test` operand was read from, as in `$(wc -l <FILE)` or `$(jq .a FILE)`, there or in the previous
 * assignment.
 */
function comparedFiles({ text }: Tree, { previous }: Outcome, calls: Call[], variables: string[]): string[] {
  const read = (from: readonly Call[]): string[] =>
    from.flatMap((call) => [...inputFiles(text, call.redirects), ...searchedFiles(text, call, 'other')]);
  const earlier = previous?.commands.length === 1 ? previous.commands[0] : undefined;
  const [assignment, second] = earlier?.kind === 'call' && earlier.words.length === 0 ? earlier.assignments : [];
  const assigned = assignment && !second ? assignedBy(text, assignment) : '';
  const before = previous && variables.includes(assigned) ? read(callsIn(previous)) : [];
  return [...read(calls), ...before.filter((file) => !file.includes(`{${assigned}`))];
}

/** Returns a word that names the function to follow. In a body, only a function that is already known is followed. */
function calleeOf(text: string, pipeline: Pipeline, names: Names, isInBody: boolean): string | undefined {
  const last = lastCommand(pipeline);
  const mayBeHelper = (name: string): boolean => names.isHelper(name) || name.includes('$');
  // The commands of a pipe run at the same time, so their failures could not be told apart.
  if (pipeline.commands.some((each) => each !== last && (each.kind !== 'call' || mayBeHelper(nameOf(text, each)))))
    return undefined;
  const name = nameOf(text, last);
  if (/^[\w:.+-]+$/.test(name)) return !isInBody || names.isHelper(name) ? name : undefined;
  const word = last.kind === 'call' ? last.words[0] : undefined;
  const variable = word && soleVariableOf(text, word);
  return variable && variable !== '?' ? `"\${${variable.replace('@', '1')}-}"` : undefined;
}
