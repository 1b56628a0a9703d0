/** Makes the shell load new content in place of a script or a sourced file, while the file itself stays as it is. */
import type { InstrumentedFile, Probes } from '../../language/probes.js';
import type { Script as ScriptFile } from '../../plugin.js';
import { realPathOf } from '../../text/paths.js';
import type { Script } from '../script.js';
import { SOURCE } from './marks.js';

/** Returns the copy to load for a file of a job that has an overlay. `probes` is undefined under `--no-explain`. */
export function overlaidCopy(
  { job, path, lint: { inspection } }: Script,
  file: ScriptFile,
  probes: Probes | undefined,
): InstrumentedFile | undefined {
  const { overlay = new Map<string, Buffer>() } = job;
  const edited = overlay.get(realPathOf(file.path));
  const current = { path: file.path, content: edited ?? file.content };
  // To reach a sourced file, every `.` command on the way to it must ask the runner. Probes do not guarantee that.
  if ([...overlay.keys()].some((each) => each !== realPathOf(path))) return inspection?.copyOf(current, SOURCE);
  return (probes && inspection?.probe(current, probes)) ?? (edited && inspection?.copyOf(current, undefined));
}
