/** Runs the built shtest with `--watch` on a pseudo-terminal. */
import { env, project, SHTEST, transcript } from './session.js';

const pty = await import('node-pty').catch(() => undefined);
export const skip = !pty && 'node-pty is not installed';

/** When shtest has ended, the shell prints its exit status and the terminal's settings. */
export function watch(t, files, ...args) {
  const suite = project(t, files);
  const { add, until } = transcript();
  const line = 'node "$@"; echo "status $? $(stty -a | tr "\\n" " ") end"';
  const terminal = pty.spawn('sh', ['-c', line, 'sh', SHTEST, '--watch', ...args], { cwd: suite.cwd, env, cols: 200 });
  terminal.onData(add);
  t.teardown(() => terminal.kill());
  return { ...suite, until, press: (keys) => terminal.write(keys), ending: () => until(/status \d+ .* end/) };
}
