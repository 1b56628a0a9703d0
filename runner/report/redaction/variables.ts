/** Decides from a variable's name and value whether it holds a secret. See docs/reference/secrets.md. */
import { existsSync } from 'node:fs';

/** Marks a secret anywhere in a name, as in `PGPASSWORD`. */
const SECRET_PART = /pass_?(?:word|wd|phrase|code)|secret|token(?!i[sz])|credential/i;
/** Marks a secret only as a whole word of a name: `DB_PASS` and `APIKEY`, but not `BYPASS` or `MONKEY`. */
const SECRET_WORD =
  /^(?:(?:api|app|access|auth|priv|private|ssh|gpg|master|signing|license)?key|(?!by|com|ask)[a-z]*pass|pwd?|auth|authorization|creds?|cookie|pat|pin|psk)$/i;
/** Matches the names that have such a word but hold something else, such as `PWD` or `token_count`. */
const NOT_SECRET = /^(?:PWD|pwd|key)$|[Cc]olou?r|COLOU?R|_(?:length|count|size|LENGTH|COUNT|SIZE)$/;

/**
 * Matches the variables that describe the terminal, the locale, the build or the CI job. Their values appear in
 * ordinary output.
 */
const PUBLIC_NAME = new RegExp(
  `^(?:${[
    'TERM|TERM_PROGRAM|COLORTERM|LS_COLORS|LANG|LANGUAGE|LC_[A-Z]+|TZ|USER|LOGNAME|HOSTNAME|EDITOR|VISUAL|PAGER',
    'MAKEFLAGS|MFLAGS|[A-Z]*(?:C|CXX|CPP|LD)FLAGS|NODE_OPTIONS|npm_(?:lifecycle|package)_\\w+|BASH_FUNC_.*',
    'GIT_TEST_OPTS|(?:GIT_)?SKIP_TESTS|GIT_(?:AUTHOR|COMMITTER)_(?:NAME|EMAIL|DATE)',
    'GITHUB_(?:ACTOR|JOB|SHA|EVENT_NAME|WORKFLOW\\w*|REPOSITORY\\w*|\\w*REF(?:_NAME)?|(?:SERVER|API|GRAPHQL)_URL)',
    'CI_(?:COMMIT|PROJECT|MERGE_REQUEST)_\\w+|CI_JOB_NAME',
  ].join('|')})$`,
);

/** An inherited value of at least this many characters is hidden whatever its name. */
const LONG_VALUE = 12;

/** Returns whether a variable's name suggests that its value is a secret. */
export function isSecretName(name: string): boolean {
  if (NOT_SECRET.test(name)) return false;
  return SECRET_PART.test(name) || name.split(/[^A-Za-z]+|(?<=[a-z])(?=[A-Z])/).some((word) => SECRET_WORD.test(word));
}

/** Returns whether a variable is a secret by its name. `SSH_KEY=/home/me/.ssh/id` is not: it only says where one is. */
export function isSecretVariable(name: string, value: string): boolean {
  return value !== '' && isSecretName(name) && !isPath(value);
}

/** Returns whether a variable from the caller's environment may be a secret, although its name does not say so. */
export function mayBeSecret(name: string, value: string): boolean {
  return value.length >= LONG_VALUE && !PUBLIC_NAME.test(name) && !isPath(value) && !existsSync(value);
}

/** Returns whether a value is so short that the same text often appears by chance, as `test` or `1234` does. */
export function isShort(value: string): boolean {
  return value.length < (/^(?:[A-Za-z]*|\d*)$/.test(value) ? 8 : 6);
}

/** Returns whether a value is a path, or a list of paths like `$PATH`. A Base64 key can start with `/` too. */
function isPath(value: string): boolean {
  const first = /^(?:\.?:)?(\.{0,2}\/[^/:]*|~\/)[^\n]*$/.exec(value)?.[1];
  if (first === undefined || value.includes('://')) return false;
  return !first.startsWith('/') || existsSync(first) || /^\/[a-z][\da-z._-]*\//.test(value);
}

/** Matches the start of each word that `isSecretName` may accept. It is much faster than testing every word. */
const HINT = /pass|secret|token|cred|key|pw|auth|cookie|p(?:at|in|sk)(?![a-z])/gi;
const LONGEST_NAME = 80;

/** A variable whose value is a secret. `name` is a secret-looking name under which the shell reports it. */
export interface WatchedVariable {
  readonly variable: string;
  readonly name: string;
}

/** Matches `NAME`, `NAME=` or `NAME="$other"`. */
const USE = /^([A-Za-z_]\w*)(=(?:"?\$\{?([A-Za-z_]\w*)\}?"?(?![^\s;]))?)?/;

/** A secret-looking variable in shell code. `copied` is the variable that the code copies into it, if any. */
export interface SecretUse {
  readonly name: string;
  readonly copied: string | undefined;
}

/**
 * Returns the secret-looking variables that shell code expands or assigns. It searches the text and not a syntax tree,
 * so that strings for `eval` count too. A false match does no harm.
 */
export function secretUses(code: string): SecretUse[] {
  const uses: SecretUse[] = [];
  for (const { index } of code.matchAll(HINT)) {
    let start = index;
    while (index - start < LONGEST_NAME && /\w/.test(code.charAt(start - 1))) start--;
    const [, name, assigned, copied] = USE.exec(code.slice(start, start + 2 * LONGEST_NAME)) ?? [];
    const isVariable = assigned !== undefined || /\$\{?$/.test(code.slice(Math.max(0, start - 2), start));
    if (name && isVariable && isSecretName(name)) uses.push({ name, copied });
  }
  return uses;
}

/** Returns the variables whose values the shell must report: those of `uses`, and those that are copied into them. */
export function variablesToWatch(uses: readonly SecretUse[]): WatchedVariable[] {
  const found = new Map<string, string>();
  for (const { name, copied } of uses) {
    found.set(name, name);
    // `TOKEN=$value command` sets TOKEN only for that command, where it cannot be seen.
    if (copied && !found.has(copied)) found.set(copied, `${name}_${found.size}`);
  }
  return [...found].map(([variable, name]) => ({ variable, name }));
}
