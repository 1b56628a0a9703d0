/** Checks what a plugin returns, since JavaScript can return anything. */
import { isRecord } from '../../../runner/json.js';
import { PluginNode } from './nodes.js';

/** Returns what is wrong with the result of a plugin's `inspect`, or undefined if nothing is. */
export function problemWith(inspection: unknown): string | undefined {
  if (inspection instanceof Promise) return 'must not return a promise; make its inspect() synchronous';
  const findings: unknown = isRecord(inspection) ? (inspection.findings ?? []) : undefined;
  if (!Array.isArray(findings) || !findings.every(isFinding))
    return 'must return { findings }, each with a rule, a message and at: a node or { file, line, column }';
  if (!findings.every(({ fix }) => fix === undefined || (Array.isArray(fix) && fix.every(isEdit))))
    return 'must give a fix as an array of edits, each with a text and a node in replace, before or after';
  return undefined;
}

function isFinding(value: unknown): value is Record<string, unknown> {
  if (!isRecord(value) || typeof value.rule !== 'string' || typeof value.message !== 'string') return false;
  const { at } = value;
  return isRecord(at) && typeof at.file === 'string' && Number.isInteger(at.line);
}

function isEdit(value: unknown): boolean {
  if (!isRecord(value) || typeof value.text !== 'string') return false;
  return (value.replace ?? value.before ?? value.after) instanceof PluginNode;
}
