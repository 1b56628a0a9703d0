/** Decides how many scripts may run at once. These functions are pure; load.ts takes the measurements. */

/** One measurement of the machine's load. */
export interface Load {
  /** The length of the period that was measured. */
  readonly ms: number;
  /** The share of the usable CPU time that nothing used, from 0 to 1. */
  readonly idle: number;
  /** The share of the period in which the runner's own thread had nothing to do, from 0 to 1. */
  readonly runnerIdle: number;
  /** The free memory, in bytes. */
  readonly freeMemory: number;
  /** How much the free memory has decreased since the start of the run, in bytes. */
  readonly usedMemory: number;
  /** How many more processes may be started. */
  readonly freeProcesses: number;
}

/** The range of the number of scripts that may run at once. */
export interface Bounds {
  readonly min: number;
  readonly max: number;
}

const MAX_SCRIPTS_PER_CORE = 8;
const MAX_SCRIPTS = 256;
/**
 * The file descriptors to allow for each script. A worker keeps 16 open; the rest are for the script's log, and for
 * workers that are still closing.
 */
const DESCRIPTORS_PER_SCRIPT = 24;
const RESERVED_DESCRIPTORS = 64;

/** More scripts start only if at least this share of the CPU time, and of the runner's time, is idle. */
const ENOUGH_IDLE = 0.1;
/** With less idle time than this, the CPUs are busy, and extra scripts that finish are not replaced. */
const BUSY_IDLE = 0.03;
const RESERVED_MEMORY = 256 * 2 ** 20;
const MIN_MEMORY_PER_SCRIPT = 16 * 2 ** 20;
const PROCESSES_PER_SCRIPT = 16;

export function boundsFor(cores: number, descriptorLimit: number): Bounds {
  const byDescriptors = Math.max(1, Math.floor((descriptorLimit - RESERVED_DESCRIPTORS) / DESCRIPTORS_PER_SCRIPT));
  const byCores = Math.max(cores, Math.min(cores * MAX_SCRIPTS_PER_CORE, MAX_SCRIPTS));
  return { min: Math.min(cores, byDescriptors), max: Math.min(byCores, byDescriptors) };
}

/** Returns how many scripts may run until the next measurement, given the load that `running` scripts caused. */
export function nextLimit(running: number, load: Load, { min, max }: Bounds): number {
  if (load.idle < BUSY_IDLE) return min;
  const extra = Math.min(extraByCpu(running, load), extraByMemory(running, load), extraByProcesses(running, load));
  return extra < 0 ? min : Math.max(min, Math.min(max, running + extra));
}

/**
 * Returns how much time each script may have lost in a period because extra scripts competed with it for the CPUs.
 * Time limits are extended by this much.
 */
export function delayByExtraScripts(running: number, { ms, idle }: Load, { min }: Bounds): number {
  return running > min && idle < ENOUGH_IDLE ? ms * (1 - min / running) : 0;
}

/** Returns how many more scripts would fill the idle time, if they are like the running ones. It at most doubles them. */
function extraByCpu(running: number, { idle, runnerIdle }: Load): number {
  // If scripts are waiting for the runner, more of them would only wait longer.
  if (idle < ENOUGH_IDLE || runnerIdle < ENOUGH_IDLE) return 0;
  return Math.max(1, Math.round(running * Math.min(1, idle / (1 - idle))));
}

/** Returns how many more scripts fit in half of the spare memory. The result is negative if memory is short. */
function extraByMemory(running: number, { freeMemory, usedMemory }: Load): number {
  const perScript = Math.max(MIN_MEMORY_PER_SCRIPT, usedMemory / Math.max(1, running));
  return Math.floor((freeMemory - RESERVED_MEMORY) / 2 / perScript);
}

/** Returns how many more scripts fit under the process limit, leaving room for the running ones to start programs. */
function extraByProcesses(running: number, { freeProcesses }: Load): number {
  return Math.floor(freeProcesses / PROCESSES_PER_SCRIPT) - running;
}
