/** The `github` format: a workflow command for each finding. */
import { type FileFinding, locationOf } from '../check/finding.js';
import { asBytes, bytesOf, readable } from '../../../runner/text/bytes.js';
import { type Format, wordsOf } from './format.js';
import { visible } from '../../../runner/text/visible.js';
import { workspacePath } from './workspace.js';

const COMMAND = /::(\w+) file=([^,]*),line=(\d+),col=(\d+),title=([^:]*)::([^\n]*)/g;

export const githubFormat: Format = {
  file({ file: { source }, findings }) {
    const path = findings.length > 0 ? workspacePath(source.path).replace(/[%\r\n:,]/g, encodeURIComponent) : '';
    return bytesOf(findings.map((finding) => commandOf(finding, path)).join(''));
  },
  summarise: (text) =>
    [...readable(asBytes(text)).matchAll(COMMAND)].map((match) => {
      const [, level, file, line, column, rule, details = ''] = match.map((part) => visible(decodeURIComponent(part)));
      return { title: `${file}:${line}:${column}: ${level}: ${rule}`, details };
    }),
};

function commandOf(finding: FileFinding, path: string): string {
  const { rule, severity } = finding;
  const { line, column } = locationOf(finding);
  const text = wordsOf(finding).replace(/[%\r\n]/g, encodeURIComponent);
  const title = rule.replace(/[%\r\n:,]/g, encodeURIComponent);
  return `::${severity === 'error' ? 'error' : 'warning'} file=${path},line=${line},col=${column},title=${title}::${text}\n`;
}
