/** Builds the command that starts a program in a sandbox, with util-linux's `unshare`. */
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { dirname } from 'node:path';
import { HARNESS } from '../../installation.js';
import { type Environment, splitEnvironment } from '../../script/process/environment.js';
import { shellBytes } from '../../text/paths.js';
import { commandText, quote } from '../../text/quote.js';
import { type LayerEntry, type Layout, planLayout } from './layout.js';

/** The descriptors through which the program can read the real root directory, and the layer of written files. */
export const REAL_ROOT_FD = 4;
export const LAYER_FD = 5;
/** The directory for the audit's own temporary files, where a test that empties TMPDIR does not reach them. */
export const PRIVATE_TMP = '/dev/shtest';

/** See harness/audit/sandbox.sh. */
const [LAYER, WORK, ROOT] = ['/sys/layer', '/sys/work', '/sys/root'];
const DEVICES = ['null', 'zero', 'full', 'random', 'urandom', 'tty'].map((name) => `/dev/${name}`);
const DEVICE_LINKS = { ptmx: 'pts/ptmx', fd: '/proc/self/fd', stdin: 'fd/0', stdout: 'fd/1', stderr: 'fd/2' };
const CAP_SYS_ADMIN = 21n;

export interface SandboxCommand {
  readonly command: readonly [string, ...string[]];
  /** The shell script to write to the command's standard input. */
  readonly input: Buffer;
}

/**
 * Returns a command that runs `program` with a temporary layer over all files, and with its own network, processes,
 * System V IPC and host name. The program keeps its user id, its working directory and the environment `env`.
 * `projects` and the directories that `env` names stay writable even if a parent directory belongs to another user.
 */
export function sandboxCommand(
  program: readonly string[],
  env: Environment,
  projects: readonly string[],
): SandboxCommand {
  const userNamespace = !mayMount();
  const named = Object.values(env).filter((value) => value.startsWith('/'));
  const places = ['/var/tmp', ...named].map(shellBytes);
  const layout = planLayout({ userNamespace, places, projects: projects.map(shellBytes) });

  const namespaces = ['--mount', '--net', '--ipc', '--uts', '--pid', '--kill-child'];
  // The user namespace comes first, so that its root owns the files of the loopback interface in /sys.
  const unshare = [...(userNamespace ? ['unshare', '--map-root-user'] : []), 'unshare', ...namespaces, '/bin/sh'];
  const asUser = ['unshare', `--map-user=${process.geteuid?.()}`, `--map-group=${process.getegid?.()}`];
  // The shell changes PWD and OLDPWD, and drops variables whose names it cannot use.
  const restored = [
    ...['PWD', 'OLDPWD'].flatMap((name) => (env[name] === undefined ? [] : shellBytes(`${name}=${env[name]}`))),
    ...splitEnvironment(env).special.map((entry) => entry.toString('latin1')),
  ];
  const start = [
    ...(userNamespace ? asUser : []),
    'env',
    '-u',
    'OLDPWD',
    '--',
    ...restored,
    ...program.map(shellBytes),
  ];
  const script = [
    commandText(['.', shellBytes(`${HARNESS}/audit/sandbox.sh`)]),
    'shtest_make_stage',
    `mkdir ${LAYER} && exec ${LAYER_FD}<${LAYER} || exit`,
    '(',
    'PATH=/usr/sbin:/usr/bin:/sbin:/bin:$PATH',
    ...fillLayer(layout),
    ...mountAll(layout, userNamespace || isInUserNamespace()),
    'shtest_enter_root',
    ') || exit',
    `cd ${quote(realpathSync.native('.', 'latin1'))} || exit`,
    // The shell stays as process 1, because it reaps orphans. When it exits, the kernel ends all other processes.
    `${commandText(start)} </dev/null; exit`,
  ];
  return {
    command: ['/bin/sh', '-c', `exec ${commandText(unshare)} ${REAL_ROOT_FD}</`],
    input: Buffer.from(`${script.join('\n')}\n`, 'latin1'),
  };
}

/** Returns whether this process may mount file systems without a user namespace. */
function mayMount(): boolean {
  const [, capabilities = '0'] = /^CapEff:\s*(\w+)/m.exec(readFileSync('/proc/self/status', 'utf8')) ?? [];
  return process.geteuid?.() === 0 && ((BigInt(`0x${capabilities}`) >> CAP_SYS_ADMIN) & 1n) === 1n;
}

/** Returns whether this process is in a nested user namespace. The initial namespace maps every id to itself. */
function isInUserNamespace(): boolean {
  return (
    existsSync('/proc/self/uid_map') && !/^\s*0\s+0\s+4294967295$/m.test(readFileSync('/proc/self/uid_map', 'utf8'))
  );
}

/** Returns the commands that create the layer's first files. Paths are grouped, so as to start few processes. */
function fillLayer({ entries, overlays }: Layout): string[] {
  const inLayer = (paths: readonly string[]): string[] => paths.map((path) => LAYER + path);
  const groups = (keyOf: (entry: LayerEntry, path: string) => string | false | undefined): [string, string[]][] => {
    const byKey = new Map<string, string[]>();
    for (const [path, entry] of entries) {
      const key = keyOf(entry, path);
      if (key)
        byKey
          .set(key, byKey.get(key) ?? [])
          .get(key)
          ?.push(path);
    }
    return [...byKey];
  };
  const ofKind = new Map(groups(({ kind }) => kind));
  const directories = inLayer([...(ofKind.get('directory') ?? []), '/dev/pts', PRIVATE_TMP]);
  const required = [
    ['mkdir', '-p', ROOT, ...directories, ...overlays.map((_, index) => `${WORK}/${index}`)],
    ['touch', ...inLayer([...(ofKind.get('placeholder') ?? []), ...DEVICES])],
    ...Object.entries(DEVICE_LINKS).map(([name, target]) => ['ln', '-s', target, `${LAYER}/dev/${name}`]),
  ];
  const copies = groups(({ kind }, path) => (kind === 'file' || kind === 'symlink') && dirname(path));
  // These fail in part if a file has vanished meanwhile, or if cp cannot keep an owner.
  const optional = [
    ...copies.map(([directory, paths]) => ['cp', '-Pp', ...paths, LAYER + directory]),
    ...groups(({ owner }) => owner).map(([owner, paths]) => ['chown', '-h', owner, ...inLayer(paths)]),
    ...groups(({ kind, mode }) => kind !== 'symlink' && mode.toString(8)).map(([mode, paths]) => [
      'chmod',
      mode,
      ...inLayer(paths),
    ]),
  ];
  return [
    ...required.map((words) => `${commandText(words)} || exit`),
    ...optional.map((words) => `${commandText(words)} 2>/dev/null`),
  ];
}

/** Returns the commands that mount everything below the new root. */
function mountAll({ overlays, readOnly }: Layout, unprivileged: boolean): string[] {
  const system = [
    [LAYER, ROOT, 'none', 'bind'],
    ...DEVICES.filter((device) => existsSync(device)).map((device) => [device, ROOT + device, 'none', 'bind']),
    ['devpts', `${ROOT}/dev/pts`, 'devpts', 'newinstance,ptmxmode=666,mode=620'],
    ['proc', `${ROOT}/proc`, 'proc', 'nosuid,nodev,noexec'],
  ];
  // Root could change the kernel's settings. In a user namespace nobody can.
  if (!unprivileged) system.push([`${ROOT}/proc/sys`, `${ROOT}/proc/sys`, 'none', 'bind,ro']);
  // Without these features of overlayfs, every changed file is in the layer under its own path, with its content.
  const features = `redirect_dir=nofollow,metacopy=off,index=off${unprivileged ? ',userxattr' : ''}`;
  const layers = overlays.map((path, index) => {
    const escaped = path.replace(/[\\,:]/g, '\\$&');
    const options = `lowerdir=${escaped},upperdir=${LAYER}${escaped},workdir=${WORK}/${index},${features}`;
    return ['overlay', ROOT + path, 'overlay', options];
  });
  return [
    `${commandText(['shtest_mount_all', fstab(system)])} || exit`,
    commandText(['shtest_mount_overlays', fstab(layers), ...overlays]),
    ...readOnly.map((path) => commandText(['shtest_bind_read_only', path])),
  ];
}

function fstab(rows: readonly (readonly string[])[]): string {
  const escape = (field: string): string =>
    field.replace(/[ \t\n\\]/g, (character) => `\\${character.charCodeAt(0).toString(8).padStart(3, '0')}`);
  return rows.map((row) => `${row.map(escape).join(' ')}\n`).join('');
}
