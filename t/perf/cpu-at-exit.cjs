// Preloaded by cpu.ts. Prints the milliseconds of CPU time that Node, its main thread and its children have used.
const { readFileSync, writeSync } = process.getBuiltinModule('node:fs');

process.on('exit', () => {
  const { user, system } = process.cpuUsage();
  const mainThread = parseInt(readFileSync('/proc/self/schedstat', 'utf8')) / 1e6;
  const [childUser, childSystem] = readFileSync('/proc/self/stat', 'utf8').split(') ').at(-1).split(' ').slice(13);
  const children = (Number(childUser) + Number(childSystem)) * 10;
  writeSync(2, `\n${JSON.stringify({ node: (user + system) / 1000, mainThread, children })}\n`);
});
