// Loaded with `node --require`. Makes shtest see a machine with FAKE_CORES cores and plenty of memory, and no /proc/stat.
// The cores are idle until the file FAKE_BUSY exists.
const fs = process.getBuiltinModule('node:fs');
const os = process.getBuiltinModule('node:os');

const cores = Number(process.env.FAKE_CORES);
const { readFileSync } = fs;
let idle = 0;

fs.readFileSync = (file, options) =>
  /^\/proc\/stat$|^\/sys\/fs\/cgroup\//.test(file) ? '' : readFileSync(file, options);
os.availableParallelism = () => cores;
os.freemem = () => 2 ** 36;
os.cpus = () => {
  if (!fs.existsSync(process.env.FAKE_BUSY ?? '')) idle = process.uptime() * 1000;
  return Array.from({ length: cores }, () => ({ times: { idle } }));
};
