/** Replaces secrets with `***`. Everything that shtest reports or stores passes through here. */
import { readFileSync, statSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { bytesOf } from '../../text/bytes.js';
import { FileCache } from '../../text/file-cache.js';
import { relative, resolve, workingDirectory } from '../../text/paths.js';
import type { Match } from './matcher.js';
import { Secrets, URL_PASSWORD } from './secrets.js';
import {
  isSecretName,
  isSecretVariable,
  isShort,
  type SecretUse,
  secretUses,
  variablesToWatch,
  type WatchedVariable,
} from './variables.js';

export const MASK = '***';

/** Fields that identify something for a program: a script, a file, a rule or a kind of event. They stay as they are. */
const IDENTIFIERS = new Set(['kind', 'script', 'scripts', 'shard', 'file', 'rule', 'severity']);
/** A sourced file with such a name holds a user's settings, so its text is not public. */
const PRIVATE_FILE = /^\.|\benv\b|secret|credential/i;
/** A longer match is never looked for in the suite's files, which keeps the time linear. */
const LONGEST_PUBLIC = 1000;
const LARGEST_FILE = 32 * 1024 * 1024;

/** A shorter value matches other text by chance too often to be searched for. */
export const SHORTEST_PART = 3;

const ASSIGNMENT = /(?<!\w)([A-Za-z_]\w{0,79})=(?:\$?'|")?/g;
const ASSIGNED_VALUE = /[^\s'"$`*][^\s'"]*/y;

let inherited: Secrets | undefined;
/** What all scripts have assigned, for messages about the whole run. */
const ofAllScripts = new Secrets();
const redactors = new Map<string, Redactor>();
const searchedFiles = new FileCache<SecretUse[]>();
const keptPaths = new Set<string>();

export class Redactor {
  /** The secret-looking variables in the script's code. The shell reports their values as it runs. */
  watched: readonly WatchedVariable[] = [];
  /** The text that is known to be no secret, as a byte string: paths, and the content of the suite's files. */
  private publicText: string | undefined;
  private readonly publicByText = new Map<string, boolean>();
  /** The assignments that have been added. The shell reports the same ones before every test. */
  private readonly assignments = new Set<string>();
  private sourced: readonly string[] = [];
  private configured = '';

  /** Without a `script`, it is for messages about the whole run. */
  constructor(
    private readonly assigned: Secrets,
    private readonly script?: string,
  ) {}

  /** Prepares for a run of the script, given the files that it sources and the variables from shtest.yaml. */
  prepare(content: Buffer, sourced: readonly string[], configured: Readonly<Record<string, string>>): void {
    this.publicText = undefined;
    this.publicByText.clear();
    this.assignments.clear();
    this.sourced = sourced;
    this.configured = bytesOf(Object.values(configured).join('\n'));
    for (const [name, value] of Object.entries(configured)) this.addVariable(name, value);
    this.watched = variablesToWatch([...secretUses(content.toString('latin1')), ...sourced.flatMap(secretUsesOfFile)]);
  }

  /** Records a variable of the script, in case it is a secret. */
  addVariable(name: string, value: string): void {
    for (const secrets of [this.assigned, ofAllScripts]) secrets.addVariable(name, value);
  }

  /** Like `addVariable`, for a variable that is given as `NAME=value`. */
  addAssignment(assignment: string): void {
    if (this.assignments.has(assignment)) return;
    this.assignments.add(assignment);
    const equals = assignment.indexOf('=');
    if (equals > 0) this.addVariable(assignment.slice(0, equals), assignment.slice(equals + 1));
  }

  /** Returns a text or a byte string without its secrets. The first `context` characters are searched, but left out. */
  text(text: string, context = 0): string {
    const matches = this.matchesIn(text);
    return matches.length > 0 ? masked(text, matches, context) : text.slice(context);
  }

  /**
   * Like `text`, but also hides the short secrets of the variables that the script uses, wherever they are whole words.
   * It is for what the script did not print or store itself: values, arguments, and output that `--update` would save.
   */
  values(text: string): string {
    const matches = this.matchesIn(text);
    const used = this.watched.flatMap(({ name }) => this.sources.flatMap((secrets) => secrets.valuesOf(name)));
    for (const value of new Set(used.filter((each) => isShort(each) && each.length >= SHORTEST_PART)))
      for (const form of new Set([value, bytesOf(value)]))
        for (const match of wholeWords(text, form)) if (!this.isPublic(text, match)) matches.push(match);
    return masked(text, matches, 0);
  }

  /** Returns a copy of plain data in which every string is redacted, at any depth, as is what its functions return. */
  data<T>(value: T): T;
  data(value: unknown): unknown {
    if (typeof value === 'string') return this.text(value);
    if (typeof value === 'function') return (...args: unknown[]) => this.data(value(...args));
    if (Array.isArray(value)) return value.map((item) => this.data(item));
    if (typeof value !== 'object' || value === null) return value;
    const copy: Record<string, unknown> = { ...value };
    for (const key in copy) if (copy[key] && !IDENTIFIERS.has(key)) copy[key] = this.data(copy[key]);
    return copy;
  }

  private get sources(): Secrets[] {
    return [inheritedSecrets(), this.assigned];
  }

  private matchesIn(text: string): Match[] {
    const matches = this.urlPasswords(text).concat(this.assignedValues(text));
    for (const secrets of this.sources)
      for (const match of secrets.find(text)) if (!this.isPublic(text, match)) matches.push(match);
    return matches;
  }

  private urlPasswords(text: string): Match[] {
    if (!text.includes('://')) return [];
    return [...text.matchAll(URL_PASSWORD)]
      .map(({ 0: password, index }) => ({ start: index, end: index + password.length }))
      .filter(({ start, end }) => !this.isPublic(text, { start: start - 1, end: end + 1 }));
  }

  /** Finds the value in `NAME=value` for a secret-looking name. A short one counts only if the variable has had it. */
  private assignedValues(text: string): Match[] {
    if (!text.includes('=')) return [];
    const matches: Match[] = [];
    let searched = 0;
    for (const { 0: prefix, 1: name = '', index } of text.matchAll(ASSIGNMENT)) {
      if (index < searched || !isSecretName(name)) continue;
      const start = (ASSIGNED_VALUE.lastIndex = index + prefix.length);
      const word = ASSIGNED_VALUE.exec(text)?.[0] ?? '';
      const known = this.sources
        .flatMap((secrets) => secrets.valuesOf(name))
        .filter((value) => isShort(value) && text.startsWith(value, start));
      const values = !isShort(word) && isSecretVariable(name, word) ? [word] : known;
      const end = start + Math.max(0, ...values.map(({ length }) => length));
      searched = start + word.length;
      if (end > start && !this.isPublic(text, { start: values === known ? index : start, end }))
        matches.push({ start, end });
    }
    return matches;
  }

  private isPublic(text: string, { start, end }: Match): boolean {
    if (end - start > LONGEST_PUBLIC) return false;
    const found = text.slice(start, end);
    const known = this.publicByText.get(found);
    if (known !== undefined) return known;
    const publicText = this.script ? (this.publicText ??= this.suiteText(this.script)) : pathsText();
    const isPublic = publicText.includes(found) || publicText.includes(bytesOf(found));
    this.publicByText.set(found, isPublic);
    return isPublic;
  }

  private suiteText(script: string): string {
    const isOfSuite = (file: string): boolean =>
      !PRIVATE_FILE.test(basename(file)) && ['.', dirname(script)].some((top) => !relative(top, file).startsWith('..'));
    const files = [script, ...this.sourced.filter(isOfSuite)];
    const paths = [script, ...this.sourced].map((file) => bytesOf(resolve(file)));
    return [pathsText(), ...paths, this.configured, ...files.map(contentOf)].join('\0');
  }
}

/** Returns the secrets in the caller's environment. The first call collects them, which takes a few milliseconds. */
export function inheritedSecrets(): Secrets {
  if (!inherited) {
    inherited = new Secrets();
    for (const [name, value = ''] of Object.entries(process.env)) inherited.addInherited(name, value);
  }
  return inherited;
}

/** Redacts what belongs to no single script, such as error messages and the summary. */
export const runRedactor = new Redactor(ofAllScripts);

/** Returns the redactor for all that is reported about one script. */
export function redactorFor(script: string): Redactor {
  const redactor = redactors.get(script) ?? new Redactor(new Secrets(), script);
  redactors.set(script, redactor);
  return redactor;
}

/** Keeps these paths whole in reports, even if one contains the value of a variable, such as the name of a branch. */
export function keepPaths(paths: readonly string[]): void {
  for (const path of paths) keptPaths.add(path);
}

function pathsText(): string {
  return bytesOf([workingDirectory(), ...keptPaths].join('\0'));
}

function secretUsesOfFile(file: string): SecretUse[] {
  try {
    const stats = statSync(file, { throwIfNoEntry: false });
    return stats ? searchedFiles.get(file, stats, () => secretUses(contentOf(file))) : [];
  } catch {
    return [];
  }
}

/** Returns a file's content as a byte string, or nothing if it is missing or is not a regular file. */
function contentOf(file: string): string {
  try {
    const stats = statSync(file);
    return stats.isFile() && stats.size <= LARGEST_FILE ? readFileSync(file, 'latin1') : '';
  } catch {
    return '';
  }
}

/** Finds a word where it is not part of a longer one. It may follow a short option, as in `mysql -pWORD`. */
function wholeWords(text: string, word: string): Match[] {
  const escaped = word.replace(/\W/g, '\\$&');
  const pattern = new RegExp(String.raw`(?<=^|[^A-Za-z\d]|(?:^|\s)-[A-Za-z])${escaped}(?![A-Za-z\d])`, 'g');
  return [...text.matchAll(pattern)].map(({ index }) => ({ start: index, end: index + word.length }));
}

/** Returns the text from `from` on, with a mask for each match. A match of several lines keeps its line breaks. */
function masked(text: string, matches: Match[], from: number): string {
  const merged: { start: number; end: number }[] = [];
  for (const { start, end } of matches.sort((a, b) => a.start - b.start)) {
    const last = merged.at(-1);
    if (last && start <= last.end) last.end = Math.max(last.end, end);
    else if (end > from) merged.push({ start: Math.max(start, from), end });
  }
  let result = '';
  let copied = from;
  for (const { start, end } of merged) {
    result += text.slice(copied, start) + text.slice(start, end).replace(/[^\r\n]+/g, MASK);
    copied = end;
  }
  return result + text.slice(copied);
}
