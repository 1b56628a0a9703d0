/**
 * Runs the examples of a page. A code block that starts with ```LANGUAGE file=PATH is saved as that file. In a
 * ```console block, each line that starts with "$ " is run in a terminal, and the other lines are what it shows.
 */
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import xterm from '@xterm/headless';
import { spawn } from 'node-pty';
import { CODE_BLOCK, TOP } from './pages.js';

export const hasExamples = (text) => /^```\w+ file=/m.test(text);

/** Removes what differs from run to run: durations, and the list of the slowest tests. */
export const withoutTimes = (text) =>
  text.replace(/^ +Slowest .*\n(?: {9}.*\n)*\n?/gm, '').replace(/ +[\d.]+m?s$/gm, '');

function save(path, text) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text, { mode: 0o755 });
}

/** Returns what is on the screen after the command has run. */
async function screenAfter(command, options) {
  const size = { cols: 120, rows: 200 };
  const terminal = new xterm.Terminal({ ...size, allowProposedApi: true });
  // Output can arrive after the exit event, so the shell prints a marker when the command is done.
  const shell = spawn('sh', ['-c', `${command}\nprintf '\\033]0;done\\007'; read line`], { ...size, ...options });
  shell.onData((data) => terminal.write(data));
  await new Promise((resolve) => terminal.onTitleChange(resolve));
  shell.kill();
  const { active } = terminal.buffer;
  let screen = '';
  for (let row = 0; row < active.length; row++)
    screen += (active.getLine(row).isWrapped ? '' : '\n') + active.getLine(row).translateToString(true);
  return `${screen.replace(/ +$/gm, '').trimEnd()}\n`.replace(/^\n+/, '');
}

/** Returns the text of the page, with the output that its commands give now. */
export async function withRealOutput(text) {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'shtest-docs-')));
  const cwd = join(scratch, 'project');
  mkdirSync(cwd);
  save(join(scratch, 'bin/shtest'), `#!/bin/sh\nexec '${process.execPath}' '${TOP}/dist/shtest.cjs' "$@"\n`);
  save(join(scratch, 'bin/npx'), '#!/bin/sh\nnpm_command=exec exec "$@"\n');
  const env = { PATH: `${scratch}/bin:${process.env.PATH}`, LANG: 'C.UTF-8', NO_COLOR: '1' };
  const blocks = [];
  try {
    for (const [block, info, content] of text.matchAll(CODE_BLOCK)) {
      const file = /^\w+ file=(.*)/.exec(info)?.[1];
      if (file) save(join(cwd, file), content);
      let session = '';
      for (const [line, command] of info === 'console' ? content.matchAll(/^\$ (.*)\n/gm) : [])
        session += line + (await screenAfter(command, { cwd, env }));
      blocks.push(session ? `\`\`\`console\n${session}\`\`\`` : block);
    }
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
  return text.replace(CODE_BLOCK, () => blocks.shift());
}
