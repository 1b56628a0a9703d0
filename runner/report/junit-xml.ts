/** JUnit XML that fits both Ant's schema, which is the strictest, and that of Jenkins. */
import { normalize } from 'node:path';
import { plainLines } from './diagnostics.js';
import type { Diagnostics, Flaky, Result } from './events.js';
import { distinctNames } from './file-names.js';
import { flakyTitle } from './flaky.js';
import { oneLine, visibleLines } from '../text/visible.js';

/** The number of bytes of a script's output that go into `<system-out>`. */
const OUTPUT_BYTES = 65_536;
const PACK_SIZE = 16_384;
const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

export function document(suites: readonly Buffer[]): (string | Buffer)[] {
  return ['<?xml version="1.0" encoding="UTF-8"?>\n<testsuites>\n', ...suites, '</testsuites>\n'];
}

/**
 * Returns a different class name for each script. Dots are replaced, because JUnit readers treat the text before a dot
 * as a package, and would merge all scripts into a class "sh".
 */
export function classNames(paths: readonly string[]): string[] {
  return distinctNames(
    paths.map((path) => ({
      path,
      name: normalize(path)
        .replace(/\.(sh|t)$/, '')
        .replaceAll('.', '_'),
    })),
  );
}

/** One script's `<testsuite>`, built as its results come. */
export class Suite {
  private readonly timestamp = new Date().toISOString().slice(0, 19);
  private readonly counts = { tests: 0, failures: 0, errors: 0, skipped: 0 };
  private readonly packed: Buffer[] = [];
  private cases = '';
  private readonly output: Buffer[] = [];
  private printed = 0;
  private readonly warnings: string[] = [];
  /** Failures that passed on a retry, by test number. Each is added to its `<testcase>` when that arrives. */
  private readonly flaky = new Map<number, { readonly title: string; readonly xml: string }>();

  constructor(
    private readonly path: string,
    private readonly className: string,
  ) {}

  addResult({ title, verdict, ms }: Result): void {
    // Readers merge tests of equal name, so each has its number.
    const name = [this.counts.tests + 1, title].filter(Boolean).join(' - ');
    if (verdict.kind === 'pass') return this.addCase(name, ms, '');
    if (verdict.kind === 'skip') return this.addSkipped(name, verdict.reason, ms);
    if (verdict.kind === 'todo') return this.addSkipped(name, `TODO ${verdict.reason}`, ms);
    const { diagnostics } = verdict;
    const type = diagnostics.rule ?? (verdict.kind === 'vanished' ? 'vanished' : 'failed');
    this.counts.failures++;
    this.addCase(
      name,
      ms,
      `<failure${attributes({ message: diagnostics.message, type })}>${text(plainLines(diagnostics))}</failure>`,
    );
  }

  addSkipped(name: string, message: string, ms = 0): void {
    this.counts.skipped++;
    this.addCase(name, ms, `<skipped${attributes({ message })}/>`);
  }

  addError(name: string, message: string): void {
    this.counts.errors++;
    this.addCase(name, 0, `<error${attributes({ message, type: 'unfinished' })}/>`);
  }

  addOutput(bytes: Buffer): void {
    if (this.printed < OUTPUT_BYTES) this.output.push(Buffer.from(bytes.subarray(0, OUTPUT_BYTES - this.printed)));
    this.printed += bytes.length;
  }

  addWarning(warning: Diagnostics, flaky?: Flaky): void {
    const lines = plainLines(warning);
    this.warnings.push([flaky ? `flaky: test ${oneLine(flakyTitle(flaky))}` : 'warning:', ...lines].join('\n  '));
    if (!flaky) return;
    // Maven Surefire's element, which is the one that readers know.
    const xml = `<flakyFailure${attributes({ message: warning.message, type: 'failed' })}><stackTrace>${text(lines)}</stackTrace></flakyFailure>`;
    this.flaky.set(flaky.number, { title: flaky.title, xml });
  }

  finish(id: number, ms: number): Buffer {
    // The remaining failures are those of the script as a whole, which were numbered after its last test.
    for (const [number, { title }] of this.flaky) this.addCase(`${number} - ${title}`, 0, '');
    const { path, timestamp, counts, printed } = this;
    const output = printed > 0 ? visibleLines(Buffer.concat(this.output).toString()) : [];
    if (printed > OUTPUT_BYTES) output.push(`[${printed - OUTPUT_BYTES} more bytes cut]`);
    // Ant's schema requires a package. It is empty, because Jenkins would put it before the name.
    const about = { name: path, package: '', id, ...counts, time: seconds(ms), timestamp, hostname: 'localhost' };
    const head = `  <testsuite${attributes(about)}>\n    <properties/>\n`;
    const tail = `    <system-out>${text(output)}</system-out>\n    <system-err>${text(this.warnings)}</system-err>\n  </testsuite>\n`;
    return Buffer.concat([Buffer.from(head), ...this.packed, Buffer.from(this.cases + tail)]);
  }

  private addCase(name: string, ms: number, content: string): void {
    this.counts.tests++;
    content += this.flaky.get(this.counts.tests)?.xml ?? '';
    this.flaky.delete(this.counts.tests);
    const start = `    <testcase${attributes({ name, classname: this.className, time: seconds(ms) })}`;
    this.cases += content ? `${start}>\n      ${content}\n    </testcase>\n` : `${start}/>\n`;
    if (this.cases.length < PACK_SIZE) return;
    this.packed.push(Buffer.from(this.cases));
    this.cases = '';
  }
}

function attributes(values: Readonly<Record<string, string | number>>): string {
  return Object.entries(values)
    .map(([name, value]) => ` ${name}="${text([oneLine(String(value))])}"`)
    .join('');
}

/** Returns lines as XML text. Their control characters must already be escaped. */
function text(lines: readonly string[]): string {
  return lines.join('\n').replace(/[&<>"]/g, (character) => ENTITIES[character] ?? character);
}

function seconds(ms: number): string {
  return (ms / 1000).toFixed(3);
}
