import { stdout } from '../report/sink.js';
import { oneLine } from '../report/visible.js';
import type { Job } from '../script/job.js';
import { ScriptLint } from '../script/lint.js';
import { readScript } from '../script/script-file.js';

/** `--list`: each script, and under it each definition as `FILE:LINE: TITLE`. */
export function listJobs(jobs: readonly Job[]): void {
  for (const {
    script: { path },
    interpreter,
    plugins,
  } of jobs) {
    const { definitions } = new ScriptLint({ path, content: readScript(path) }, interpreter.isShell ? plugins : [], []);
    const lines = definitions.map(({ at, title }) => `  ${oneLine(`${at.file}:${at.line}: ${title}`)}\n`);
    stdout(`${oneLine(path)}\n${lines.join('')}`);
  }
}
