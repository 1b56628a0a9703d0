/** Reads typed values from a YAML file. Every error is one line that starts `FILE:LINE:`. */
import { isUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import {
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  parseDocument,
  type Document,
  type YAMLError,
} from 'yaml';
import { reasonOf } from '../errors.js';
import { bytesIn } from '../text/bytes.js';
import { ENCODING_MESSAGES, encodingProblem, withoutBom } from '../text/encoding.js';
import { visible } from '../text/visible.js';

interface Source {
  readonly file: string;
  readonly document: Document;
  readonly lines: LineCounter;
}

/** A value in the file, with its line and the name that error messages use for it. */
export class Value {
  private readonly node: unknown;

  constructor(
    private readonly source: Source,
    readonly name: string,
    readonly line: number,
    node: unknown,
  ) {
    this.node = isAlias(node) ? node.resolve(source.document) : node;
    if (isAlias(node) && !this.node)
      this.fail(`*${node.source} names no anchor; put quotes around text that starts with '*'`);
  }

  /** The value as a number, boolean, string or null. Undefined for a list or a mapping. */
  get scalar(): unknown {
    return isScalar(this.node) ? this.node.value : this.node === null ? null : undefined;
  }

  /** A scalar as it was typed, so that `010` and `1.10` keep their zeros. */
  get typed(): string | undefined {
    return isScalar(this.node) && this.node.value !== null ? this.node.source : undefined;
  }

  fail(message: string): never {
    throw new Error(visible(`${this.source.file}:${this.line}: ${message}`));
  }

  expected(what: string, hint?: string): never {
    const given = isMap(this.node)
      ? 'a mapping'
      : isSeq(this.node)
        ? 'a list'
        : this.typed === undefined
          ? 'nothing'
          : `'${this.typed}'`;
    return this.fail(`${this.name} takes ${what}, but was given ${given}${hint ? `; ${hint}` : ''}`);
  }

  /**
   * Returns the items of a list. A key with no value counts as an empty list, as when all its items are commented out.
   */
  items(what: string): Value[] {
    if (this.scalar === null) return [];
    if (!isSeq(this.node)) return this.expected(`a list of ${what}`, this.typed ? 'put it in [ ]' : undefined);
    return this.node.items.map((item) => new Value(this.source, `an item of ${this.name}`, this.lineOf(item), item));
  }

  entries(what: string): Map<string, Value> {
    const entries = new Map<string, Value>();
    if (this.scalar === null) return entries;
    if (!isMap(this.node)) return this.expected(what);
    for (const pair of this.node.items) {
      const key = new Value(this.source, 'a key', this.lineOf(pair.key), pair.key);
      const name = key.typed ?? key.expected('a name');
      const earlier = entries.get(name);
      if (earlier) key.fail(`'${name}' is already set on line ${earlier.line}`);
      entries.set(name, new Value(this.source, `'${name}'`, key.line, pair.value));
    }
    return entries;
  }

  private lineOf(node: unknown): number {
    return isNode(node) && node.range ? this.source.lines.linePos(node.range[0]).line : this.line;
  }
}

export function readYaml(file: string): Value {
  const lines = new LineCounter();
  const document = parseDocument(readText(file), { lineCounter: lines, prettyErrors: false, uniqueKeys: false });
  const source = { file, document, lines };
  const lineAt = (offset = 0): number => Math.max(1, lines.linePos(offset).line);
  const problem = document.errors[0] ?? document.warnings[0];
  if (problem) new Value(source, '', lineAt(problem.pos[0]), null).fail(explain(problem));
  return new Value(source, 'the file', lineAt(document.contents?.range[0]), document.contents);
}

function explain({ code, message }: YAMLError): string {
  if (code === 'TAB_AS_INDENT') return 'YAML does not allow tabs in indentation; use spaces';
  if (code === 'MULTIPLE_DOCS') return "a second YAML document starts here; remove the '---'";
  return `not valid YAML: ${message}`;
}

function readText(file: string): string {
  let bytes: Buffer;
  try {
    // Reading a FIFO would block forever.
    if (!statSync(file).isFile()) throw new Error('not a regular file');
    bytes = readFileSync(file);
  } catch (error) {
    throw new Error(`cannot read ${file}: ${reasonOf(error)}`, { cause: error });
  }
  const problem = encodingProblem(bytesIn(bytes));
  if (problem === 'UTF-16' || problem === 'UTF-32')
    throw new Error(`${file}:1: the file ${ENCODING_MESSAGES[problem]}`);
  const bad = bytes
    .toString('latin1')
    .split('\n')
    .findIndex((line) => !isUtf8(Buffer.from(line, 'latin1')));
  if (bad >= 0) throw new Error(`${file}:${bad + 1}: this line is not valid UTF-8; save the file as UTF-8`);
  return withoutBom(bytes.toString()).replace(/\r\n?/g, '\n');
}
