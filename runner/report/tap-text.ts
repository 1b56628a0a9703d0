/** The pieces of a TAP stream, in the subset of TAP and YAML that both prove and tap-parser read. */
import { fieldsOf, plainLines } from './diagnostics.js';
import type { Diagnostics, Verdict } from './events.js';
import type { Sink } from './sink.js';
import { oneLine, visible } from '../text/visible.js';

/**
 * A placeholder for a test's number, which is not known until all earlier scripts have ended. Escaped text never
 * contains it.
 */
const NUMBER = '\0';
/** A placeholder for a test that gets a number but is not shown. */
export const UNSHOWN = '\x01';

/** The most characters in a quoted YAML value. prove fails on one of 65,534 bytes, and one character can take seven. */
const LONGEST_SCALAR = 9000;
const ESCAPES: Readonly<Record<string, string>> = { '\n': '\\n', '\t': '\\t', '\r': '\\r', '"': '\\"', '\\': '\\\\' };

/** Returns a function that replaces the placeholders with test numbers, and writes the text to `out`. */
export function numbering(out: Sink): (text: string) => void {
  const placeholders = new RegExp(`[${NUMBER}${UNSHOWN}]`, 'g');
  let count = 0;
  return (text) =>
    out(
      text.replace(placeholders, (placeholder) => {
        count++;
        return placeholder === NUMBER ? String(count) : '';
      }),
    );
}

/** Returns a title or a reason with everything escaped that could be read as a TAP directive. */
export function escaped(text: string): string {
  return /[^ !"$-[\]-~]/.test(text) ? oneLine(text).replaceAll('\\', '\\\\').replaceAll('#', '\\#') : text;
}

export function unescaped(text: string): string {
  return text.replace(/\\(.)/g, (_, character: string) => (character === '＃' ? '#' : character));
}

/** Returns a test's `ok` or `not ok` line, and its diagnostics. `title` must already be escaped. */
export function testPoint(title: string, verdict: Verdict, inverted: boolean): string {
  // meson looks for a directive at the first `#`, even after a backslash. Where that would change the verdict, a
  // full-width `＃` replaces it.
  const directed = verdict.kind === 'fail' ? inverted : verdict.kind !== 'pass';
  const shown = directed || /#\s*(skip|todo)/i.test(title) ? title.replaceAll('#', '＃') : title;
  const ok = title ? `ok ${NUMBER} - ${shown}` : `ok ${NUMBER}`;
  switch (verdict.kind) {
    case 'pass':
      return `${ok}\n`;
    case 'skip':
      return `${ok} ${directive('SKIP', verdict.reason)}\n`;
    case 'todo':
      return `not ${ok} ${directive('TODO', verdict.reason)}\n`;
    case 'vanished':
      return `${ok} # TODO known breakage vanished\n${yamlBlock(verdict.diagnostics)}`;
    case 'fail':
      return `not ${ok}${inverted ? ' # TODO induced breakage (--invert-exit-code)' : ''}\n${yamlBlock(verdict.diagnostics)}`;
  }
}

export function directive(name: 'SKIP' | 'TODO', reason: string): string {
  return `# ${name} ${escaped(reason)}`.trimEnd();
}

/** Returns a TAP comment. It starts with `label`, so that a user's text cannot imitate a comment that has a meaning. */
export function comment(label: string, text: string, details?: Diagnostics): string {
  const lines = details ? plainLines(details).map((line) => `#   ${line}\n`) : [];
  return `# ${label}: ${oneLine(text).trimEnd()}\n${lines.join('')}`;
}

function yamlBlock(diagnostics: Diagnostics): string {
  const entries = fieldsOf(diagnostics).map(([key, value]) => {
    if (typeof value === 'object') return `  ${key}: |\n${value.map((line) => `    ${line}\n`).join('')}`;
    // With a hyphen in it, a bare word cannot be taken for a boolean or a null.
    const bare = typeof value === 'number' || (key === 'rule' && /^[a-z]+(-[a-z\d]+)+$/.test(value));
    return `  ${key}: ${bare ? value : quoted(value)}\n`;
  });
  return `  ---\n${entries.join('')}  ...\n`;
}

function quoted(text: string): string {
  // prove does not understand \uNNNN, so such characters are escaped as plain text, before the length is limited.
  const escapedText = text.replace(/[^\0-\x7f]+/g, visible);
  const cut =
    escapedText.length > LONGEST_SCALAR
      ? `${escapedText.slice(0, LONGEST_SCALAR - 1).replace(/[\ud800-\udbff]$/, '')}…`
      : escapedText;
  return `"${cut.replace(/[\0-\x1f\x7f"\\]/g, (character) => ESCAPES[character] ?? visible(character))}"`;
}
