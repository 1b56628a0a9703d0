/** Converts an analysis to diagnostics, symbols and code actions. */
import type { CodeAction, CodeActionParams, Diagnostic, DocumentSymbol, Range, TextEdit } from 'vscode-languageserver';
import type { Analysis, DetailedFinding } from './analysis.js';
import { CodeActionKind, DiagnosticSeverity, SymbolKind } from './protocol-library.js';
import type { Positions } from './positions.js';

const SOURCE = 'shtest';
const FIX_ALL = `${CodeActionKind.SourceFixAll}.${SOURCE}`;
export const ACTION_KINDS = [CodeActionKind.QuickFix, FIX_ALL];

export function diagnosticsOf({ findings, positions }: Analysis): Diagnostic[] {
  return findings.map((each) => diagnosticOf(each, positions));
}

function diagnosticOf({ finding, detail }: DetailedFinding, positions: Positions): Diagnostic {
  return {
    range: detail ? positions.range(detail.range) : positions.restOfLine(finding.at),
    severity: finding.severity === 'error' ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
    code: finding.rule,
    source: SOURCE,
    message: detail?.advice ? `${finding.message}: ${detail.advice}` : finding.message,
  };
}

/** Reports an error that prevented a full check. Otherwise the script would look clean. */
export function errorDiagnostic(message: string, positions: Positions): Diagnostic {
  const range = positions.restOfLine({ line: 1, column: 1 });
  return { range, severity: DiagnosticSeverity.Error, source: SOURCE, message: `not fully checked: ${message}` };
}

export function symbolsOf({ definitions, positions }: Analysis): DocumentSymbol[] {
  return definitions.map(({ title, at, end }) => {
    const range = end ? positions.range({ start: at, end }) : positions.restOfLine(at);
    return {
      // Editors refuse an empty name, and show only one line.
      name: title.replace(/\s+/g, ' ').trim() || '(no title)',
      kind: SymbolKind.Function,
      range,
      selectionRange: range.end.line > range.start.line ? positions.restOfLine(at) : range,
    };
  });
}

/** Returns the actions for all findings on the lines of the range, because the cursor is rarely exactly on one. */
export function actionsOf(analysis: Analysis, { textDocument, range, context }: CodeActionParams): CodeAction[] {
  const { findings, positions } = analysis;
  const isWanted = (kind: string): boolean =>
    context.only?.some((each) => each === '' || `${kind}.`.startsWith(`${each}.`)) ?? true;
  const action = (title: string, kind: string, edits: TextEdit[]): CodeAction => ({
    title,
    kind,
    edit: { changes: { [textDocument.uri]: edits } },
  });

  const fixes: CodeAction[] = [];
  const comments: CodeAction[] = [];
  for (const each of isWanted(CodeActionKind.QuickFix) ? findings : []) {
    const diagnostic = diagnosticOf(each, positions);
    if (!sharesLine(diagnostic.range, range)) continue;
    const { message, rule } = each.finding;
    const diagnostics = [diagnostic];
    const fix = each.detail?.fix?.()?.map((edit) => positions.edit(edit));
    if (fix) fixes.push({ ...action(`Fix: ${message}`, CodeActionKind.QuickFix, fix), diagnostics, isPreferred: true });
    const comment = each.detail?.disable?.()?.map((edit) => positions.edit(edit));
    if (comment)
      comments.push({
        ...action(`Disable ${rule} here, with a comment`, CodeActionKind.QuickFix, comment),
        diagnostics,
      });
  }
  // Editors ask after every cursor move, so this slow action is computed only on request, or next to a quick fix.
  const all = isWanted(FIX_ALL) && (context.only || fixes.length > 0) ? fixAll(analysis) : undefined;
  return [...fixes, ...(all ? [action('Fix all auto-fixable shtest findings', FIX_ALL, [all])] : []), ...comments];
}

function sharesLine(a: Range, b: Range): boolean {
  return a.start.line <= b.end.line && b.start.line <= a.end.line;
}

function fixAll({ inspection, positions }: Analysis): TextEdit | undefined {
  const fixed = inspection?.fixAll();
  return fixed && positions.changeTo(fixed.toString());
}
