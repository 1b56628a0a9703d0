/**
 * Builds the command that starts a script with the harness loaded before its first line.
 *
 * bash and zsh let a script ask whether it is being sourced (`return`, `BASH_SOURCE`, `ZSH_EVAL_CONTEXT`), and a script
 * may then skip its tests, so these shells execute it. Other shells load the harness and then source the script.
 */
import { basename, dirname, isAbsolute } from 'node:path';
import { resolve } from '../text/paths.js';
import type { Explainer } from './explain/explainer.js';
import type { Job } from './job.js';
import type { StartupMode } from './library/startup-mode.js';
import type { Launch } from './process/launcher.js';
import type { Script } from './script.js';

const BOOT = '. "$SHTEST_HARNESS/boot.sh"';
const SOURCE_SCRIPT = `${BOOT}; \\. "$0"`;
const SOURCE_COPY = `${BOOT}; shtest_locate 0 "$0"; \\. "$shtest_located"`;
/** Prepares to load the script's instrumented copy, before bash opens the script. bash 3 has no `$0` yet. */
const LOCATE_COPY = 'shtest_locate 0 ./script';
const FIRST_LINE_OF_COPY = '. "$SHTEST_HARNESS/boot-copy.sh"; ';

export function planLaunch(script: Script, mode: StartupMode, args: readonly string[], explainer: Explainer): Launch {
  const { job, path, content } = script;
  const name = nameForShell(job, mode);
  const launch = (options: readonly string[], more?: Partial<Launch>): Launch => ({
    cwd: job.keepCwd ? '' : resolve(dirname(path)),
    script: resolve(path),
    startupMode: mode,
    command: [...job.interpreter.command, ...options, name, ...args],
    ...more,
  });
  if (mode === 'bare') return launch([]);

  if (readsBashEnv(job)) return launch([], { bashStartup: explainer.copyScript(name, 'exit') ? LOCATE_COPY : ':' });

  // The harness must be loaded before the shell parses any code, so it can only share its line with a comment.
  const startsWithComment = ['#', '\n'].includes(content.toString('latin1', 0, 1));
  if (/^(bash|zsh)/.test(job.interpreter.realName) && startsWithComment && !isAbsolute(name)) {
    const copyDirectory = explainer.copyScriptToExecute(name, FIRST_LINE_OF_COPY);
    if (copyDirectory) return launch([], { copyDirectory });
  }
  return launch(['-c', explainer.copyScript(name, 'return') ? SOURCE_COPY : SOURCE_SCRIPT]);
}

/** Returns the script's `$0`. A script that starts in its trash directory needs an absolute one. */
function nameForShell({ script: { path }, keepCwd }: Job, mode: StartupMode): string {
  if (mode === 'builtin') return resolve(path);
  if (!keepCwd) return `./${basename(path)}`;
  return path.includes('/') && !path.startsWith('-') ? path : `./${path}`;
}

/** Returns whether the shell is a bash that loads `$BASH_ENV`. In POSIX mode and in privileged mode it does not. */
function readsBashEnv({ interpreter, env }: Job): boolean {
  const [program = '', ...options] = interpreter.command;
  const posixMode = env.POSIXLY_CORRECT !== undefined || env.SHELLOPTS?.includes('posix') === true;
  return basename(program).startsWith('bash') && !posixMode && options.every((option) => /^-[efuvx]+$/.test(option));
}
