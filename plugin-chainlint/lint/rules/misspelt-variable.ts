import { patternMentions } from '../../analysis/files/mentions.js';
import { knownCode, type KnownCode } from '../../script/complete-scope.js';
import type { ParsedFile } from '../../script/file.js';
import { isPartOfLibrary } from '../../script/library.js';
import { definitionAt, mentionsOf } from '../../script/mentions.js';
import { type Occurrence, occurrencesOf } from '../../script/symbols/occurrences.js';
import {
  assignedNames,
  expansionsOf,
  followsDollar,
  loopAndReadNames,
  maySetVariable,
  setsAnyName,
} from '../../script/symbols/variables.js';
import { isTypoOf } from '../../script/typos.js';
import { nameOf } from '../../syntax/queries.js';
import type { Code, Message, Rule } from './rule.js';

const messageFor = (name: string, meant: string): Message => ({
  text: `nothing sets '$${name}'`,
  advice: `so it is always empty; '$${meant}' is set, and is probably what was meant`,
});

const NAME = /[A-Za-z_]\w{2,}/y;
/** Limits the names that are checked, and the findings for each, so that a generated script cannot take quadratic time. */
const MAX_COUNT = 1000;

/** Matches the variables that shells, login sessions and shtest's built-in library set. */
const PREDEFINED =
  /^(?:BASH\w*|LC_\w+|SHARNESS_\w+|TEST_\w+|test_\w+|COLUMNS|EDITOR|EUID|FUNCNAME|HOME|HOSTNAME|IFS|LANG|LINENO|LINES|LOGNAME|OLDPWD|OPTARG|OPTIND|OSTYPE|PAGER|PATH|PIPESTATUS|PPID|PWD|RANDOM|REPLY|SECONDS|SHELL|SHLVL|TERM|TMPDIR|TRASH_DIRECTORY|UID|USER|debug|immediate|verbose)$/;
/** Matches the lower-case variables that usually come from the environment: those for proxies, and those of Automake. */
const INHERITED = /^(?:(?:https?|ftp|all|no)_proxy|(?:abs_)?(?:top_)?(?:src|build)dir)$/;

export const misspeltVariable: Rule = {
  name: 'misspelt-variable',
  level: 'warn',
  summary: 'A variable that nothing sets is one typo away from one that is set.',
  checkFile(code) {
    const { file, scope } = code;
    if (file !== scope.script) return;
    const { text } = file.tree;
    const sourced = scope.members.slice(1).map((member) => assignedNames(member.file));
    const seen = new Set<string>();
    for (let at = text.indexOf('$'); at >= 0 && seen.size < MAX_COUNT; at = text.indexOf('$', at + 1)) {
      NAME.lastIndex = text[at + 1] !== '{' ? at + 1 : text[at + 2] === '#' ? at + 3 : at + 2;
      const start = NAME.lastIndex;
      if (!NAME.test(text)) continue;
      const name = text.slice(start, NAME.lastIndex);
      if (seen.has(name)) continue;
      seen.add(name);
      if (!sourced.some((names) => names.has(name)) && !isSetBefore(text, name, at)) checkName(code, name);
    }
  },
};

/** Returns whether a variable is set shortly before the offset `end`. This quick check is enough for most variables. */
function isSetBefore(text: string, name: string, end: number): boolean {
  const recent = text.slice(Math.max(0, end - 500), end);
  const at = recent.lastIndexOf(name);
  const next = recent.charAt(at + name.length);
  return at > 0 && recent.charAt(at - 1) <= ' ' && (next === '=' || next <= ' ');
}

function checkName(code: Code, name: string): void {
  const { file } = code;
  if (PREDEFINED.test(name) || assignedNames(file).has(name) || maySetVariable(file, name)) return;
  const similar = [...assignedNames(file), ...loopAndReadNames(file)].filter((other) => isTypoOf(other, name));
  const known = similar.length > 0 && knownCode(code);
  if (!known || known.scope.members.some((member) => maySetIndirectly(member.file, name))) return;
  if (known.scope.members.some((member) => setsAnyName(member.file) && !isPartOfLibrary(known.scope, member.file)))
    return;
  const reads = expansionsOf(file, name).filter(({ at }) => at < file.reach);
  if (reads.some(allowsUnset)) return;
  for (const read of reads.slice(0, MAX_COUNT)) {
    const meant = similar.find((other) => isMeant(known, other, name, read));
    const definition = definitionAt(file, read.at);
    if (!meant || definition?.unchecked) continue;
    const start = file.tree.text.lastIndexOf('$', read.at);
    code.report({
      start,
      end: read.at + name.length,
      message: messageFor(name, meant),
      ...(definition && { definition }),
    });
  }
}

/**
 * Returns whether a file may set a variable, even through a name that is built at run time, as in `eval "oid_$n=..."`.
 */
function maySetIndirectly(file: ParsedFile, name: string): boolean {
  return maySetVariable(file, name) || patternMentions(file, name)?.length !== 0;
}

/** Returns whether an expansion provides for an unset variable, as `${name:-default}` does. */
function allowsUnset({ code: { tree }, offset }: Occurrence): boolean {
  return tree.text[offset - 1] !== '$' && /^\w+:?[-=+?]/.test(tree.text.slice(offset, offset + 100));
}

/** Returns whether there is enough evidence that `read`, an expansion of `name`, was meant to expand `other`. */
function isMeant({ scope, unknownLoads }: KnownCode, other: string, name: string, read: Occurrence): boolean {
  const { script } = scope;
  const settings = occurrencesOf(script, other).filter(setsShellVariable);
  if (settings.length === 0) return false;
  const isInSameTest = settings.some(({ code, at }) => code.definition && code === read.code && at < read.at);
  if (unknownLoads.length > 0 && !isInSameTest) return false;
  // The environment, or code that lint cannot read, may set `name`. Then the only sign is that `other` has no use.
  const mayBeSetElsewhere = name === name.toUpperCase() || INHERITED.test(name) || unknownLoads.length > 0;
  const isRead = ({ file }: { file: ParsedFile }): boolean =>
    mentionsOf(file, other).some((at) => followsDollar(file.tree.text, at));
  return !mayBeSetElsewhere || (settings.length === occurrencesOf(script, other).length && !scope.members.some(isRead));
}

/** Returns false for `export name=...` and `name=... command`, which set a variable for a program. */
function setsShellVariable(occurrence: Occurrence): boolean {
  const { kind, command, code } = occurrence;
  const name = command && nameOf(code.tree.text, command);
  if (kind === 'text') return name === 'read' && !followsDollar(code.tree.text, occurrence.offset);
  return kind === 'assignment' && ['', 'local', 'declare', 'typeset', 'readonly'].includes(name ?? '');
}
