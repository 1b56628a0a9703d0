/** Reads just enough of a `jq` filter to tell what kind of result it gives, and how many. */

export interface Filter {
  /** What the last stage does: gives true or false, keeps the values that pass a `select`, or anything else. */
  readonly result: 'boolean' | 'selection' | 'other';
  /** How many results it gives for one input. `unknown` includes a filter that may give none. */
  readonly count: 'one' | 'several' | 'unknown';
  /** Whether the last stage is a list such as `.a, .b`. */
  readonly endsInList: boolean;
  /** Whether it may set the exit status itself, as `error` does. */
  readonly mayExit: boolean;
}

/** A token, or the tokens between a pair of brackets. */
type Term = string | Group;

interface Group {
  readonly bracket: string;
  readonly terms: Term[];
}

/** A string, a comment, `..`, a field, a variable, a name, an operator of two or three characters, or one character. */
const TOKEN = /"(?:[^"\\]|\\.)*"|#[^\n]*|\.\.|[.$@]?[\w\0]+|[=!<>|+*%-]=|\/\/?=?|\S/gs;
const MAX_DEPTH = 100;

const names = (list: string): string[] => list.split(' ');
const COMPARISONS = names(
  '== != < > <= >= and or not has in inside contains test startswith endswith any all isempty IN',
);
const ASSIGNMENTS = names('= |= += -= *= /= %= //=');
const EXITS = names('error halt halt_error def');
const GENERATORS = names(
  '.. range recurse paths leaf_paths inputs scan splits while repeat foreach combinations tostream',
);
/** After one of these, any number of results may be left. */
const NARROWERS = names(
  'select empty ? try limit match capture values nulls booleans numbers strings arrays objects iterables scalars',
);
/** These give one result however many their arguments give. */
const COLLECTORS = names(
  'any all isempty IN INDEX first last nth add map map_values with_entries del walk sort_by group_by unique_by min_by max_by',
);
const KEYWORDS = names('and or if then elif else as');

export function parseFilter(source: string): Filter {
  const tokens = (source.match(TOKEN) ?? []).filter((token) => !token.startsWith('#'));
  const terms = groupByBrackets(tokens);
  const mayExit = tokens.some((token) => EXITS.includes(token));
  if (!terms) return { result: 'other', count: 'unknown', endsInList: false, mayExit };
  const last = lastStage(terms);
  // A string may contain a filter of its own, as in "\(.a)".
  const count = tokens.some((token) => token.includes('\\(')) ? 'unknown' : countOf(terms);
  return { result: resultOf(last), count, endsInList: last.includes(',') && !last.includes('if'), mayExit };
}

/** Nests the tokens by their brackets. Returns undefined if the brackets are nested too deeply. */
function groupByBrackets(tokens: readonly string[]): Term[] | undefined {
  const root: Term[] = [];
  const open: Term[][] = [];
  for (const token of tokens) {
    const terms = open.at(-1) ?? root;
    if (token === '(' || token === '[' || token === '{') {
      const group: Group = { bracket: token, terms: [] };
      terms.push(group);
      if (open.push(group.terms) > MAX_DEPTH) return undefined;
    } else if (token === ')' || token === ']' || token === '}') open.pop();
    else terms.push(token);
  }
  return root;
}

function lastStage(terms: readonly Term[]): readonly Term[] {
  const stage = terms.slice(terms.lastIndexOf('|') + 1);
  const [only, second] = stage;
  return typeof only === 'object' && only.bracket === '(' && !second ? lastStage(only.terms) : stage;
}

function resultOf(stage: readonly Term[]): Filter['result'] {
  if (stage[0] === 'select' && stage.length === 2) return 'selection';
  if (stage.some((term) => term === 'if' || isOneOf(term, ASSIGNMENTS))) return 'other';
  const isBooleanGroup = (term: Term, index: number): boolean =>
    typeof term === 'object' &&
    term.bracket === '(' &&
    (stage[index - 1] ?? ',') === ',' &&
    (stage[index + 1] ?? ',') === ',' &&
    resultOf(lastStage(term.terms)) === 'boolean';
  return stage.some((term, index) => isOneOf(term, COMPARISONS) || isBooleanGroup(term, index)) ? 'boolean' : 'other';
}

/**
 * Returns how many results the terms give for one input. The last term that changes the number of results decides. In
 * an object, a comma only separates the fields.
 */
function countOf(terms: readonly Term[], isObject = false): Filter['count'] {
  let count: Filter['count'] = 'one';
  for (const [index, term] of terms.entries()) {
    if (term === 'reduce' || term === 'label') return 'unknown';
    const own = typeof term === 'object' ? countOfGroup(term, terms[index - 1]) : countOfToken(term, isObject);
    // `.[]?` only hides errors.
    if (own !== 'one' && !(term === '?' && count === 'several')) count = own;
  }
  return terms.slice(terms.lastIndexOf('|') + 1).includes(',') && !isObject ? 'several' : count;
}

function countOfToken(token: string, isObject: boolean): Filter['count'] {
  if (GENERATORS.includes(token) || (token === ',' && !isObject)) return 'several';
  return NARROWERS.includes(token) ? 'unknown' : 'one';
}

function countOfGroup({ bracket, terms }: Group, previous: Term | undefined): Filter['count'] {
  if (bracket === '{') return countOf(terms, true);
  if (bracket === '(') return isOneOf(previous, COLLECTORS) || isOneOf(previous, NARROWERS) ? 'one' : countOf(terms);
  // After a value, `[…]` is an index and `[]` gives every element. Anywhere else it builds one array.
  const followsValue =
    typeof previous === 'object' || (/^[\w.$"?\0]/.test(previous ?? '') && !isOneOf(previous, KEYWORDS));
  if (!followsValue) return 'one';
  return terms.length === 0 ? 'several' : countOf(terms);
}

function isOneOf(term: Term | undefined, list: readonly string[]): boolean {
  return typeof term === 'string' && list.includes(term);
}
