import { execaSync } from 'execa';

/** The command line of each shell that is installed. */
export const SHELLS = [
  ['dash'],
  ['bash'],
  ['busybox', 'sh'],
  ['mksh'],
  ['ksh'],
  ['yash'],
  ['zsh', '--emulate', 'sh'],
].filter(([program, ...args]) => execaSync(program, [...args, '-c', ':'], { reject: false }).exitCode === 0);

export const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;
