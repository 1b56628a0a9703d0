/** Searches shell text for its variables. It is not parsed, since it may be one line of a quoted body. */
import type { VariableUses } from '../../../runner/language.js';

/** `key=value` is a common argument and a common variable, so such a name counts only where it plainly is exported. */
const EXPORTED =
  /(?<=\b(?:export|env) )|(?<=(?:^|[;&|(\n])[ \t]{0,40})(?=\w+=(?:'[^']*'|"[^"]*"|[^\s"';&|)]+) +[\w./$"])/;
const VALUE = /'([^']*)'|"([^"$]*)"|([^\s"'$;&|)]+)(?![^\s;&|)])|"?\$\{?(\w+)/;
const ASSIGNMENT = new RegExp(`\\b([A-Z][A-Z\\d_]*|(?:${EXPORTED.source})\\w+)=(?:${VALUE.source})`, 'g');

export function variableUses(text: string): VariableUses {
  return {
    read: text.match(/(?<=\$\{?)\w+/g) ?? [],
    altered: text.match(/(?<=\$\{)\w+(?=[%#/^,@]|:[^-+=?])/g) ?? [],
    assigned: [...text.matchAll(ASSIGNMENT)].map((found) => {
      const [whole, name = '', single, double, bare, variable] = found;
      const span = { start: found.index + name.length + 1, end: found.index + whole.length };
      return { name, ...span, value: variable ? { variable } : (single ?? double ?? bare ?? '') };
    }),
  };
}
