/** The pieces of a TAP stream, in the subset of TAP and YAML that both prove and tap-parser read. */
import { fieldsOf, plainLines } from './diagnostics.js';
import type { Diagnostics, Verdict } from './events.js';
import type { Sink } from './sink.js';
import { oneLine, visible } from '../text/visible.js';

/** Stands for a test's number, which is not known until the scripts before its own have ended. No user's text holds it. */
const NUMBER = '\0';
/** Stands for a test that takes a number but is not shown. */
export const UNSHOWN = '\x01';

/** prove gives up on a quoted scalar of 65,534 bytes, and one character can take seven. */
const LONGEST_SCALAR = 9000;
const ESCAPES: Readonly<Record<string, string>> = { '\n': '\\n', '\t': '\\t', '\r': '\\r', '"': '\\"', '\\': '\\\\' };

/** Puts the tests' numbers into the text on its way out. */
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

/** A title or a reason, with nothing in it that could be read as a directive. */
export function escaped(text: string): string {
  return /[^ !"$-[\]-~]/.test(text) ? oneLine(text).replaceAll('\\', '\\\\').replaceAll('#', '\\#') : text;
}

export function unescaped(text: string): string {
  return text.replace(/\\(.)/g, (_, character: string) => (character === '＃' ? '#' : character));
}

/** `title` is already escaped. */
export function testPoint(title: string, verdict: Verdict, inverted: boolean): string {
  // meson looks for a directive at the first `#`, even after a backslash. Where that would change the verdict,
  // the full-width sign stands in.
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

/** `label` is ours and comes first, so that no user's text can pass for a comment that has a meaning. */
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
  // prove knows no \uNNNN, so what needs one is spelt out as text before anything is counted.
  const spelt = text.replace(/[^\0-\x7f]+/g, visible);
  const cut =
    spelt.length > LONGEST_SCALAR ? `${spelt.slice(0, LONGEST_SCALAR - 1).replace(/[\ud800-\udbff]$/, '')}…` : spelt;
  return `"${cut.replace(/[\0-\x1f\x7f"\\]/g, (character) => ESCAPES[character] ?? visible(character))}"`;
}
