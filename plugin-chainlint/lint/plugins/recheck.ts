/** Asks the plugins about a file again after each pass of `--fix`. */
import type { ParsedFile } from '../../script/file.js';
import type { Member, Scope } from '../../script/scope.js';
import type { FileFinding } from '../check/finding.js';
import { type OutsideFinding, placeFindings } from '../check/outside.js';

/** Runs the plugins on a script, and returns their findings. */
export type PluginCheck = (scope: Scope) => readonly OutsideFinding[];

/** Returns the plugins' findings in `file`, which is one of the scope's files or an edited version of one. */
export function pluginFindingsIn(file: ParsedFile, scope: Scope, check: PluginCheck): FileFinding[] {
  const current = (each: ParsedFile): ParsedFile => (each.source.path === file.source.path ? file : each);
  const update = (member: Member): Member => ({
    ...member,
    file: current(member.file),
    sourced: member.sourced.map(update),
  });
  const edited = { ...scope, script: current(scope.script), members: scope.members.map(update), facts: undefined };
  return placeFindings(check(edited), edited).filter((finding) => finding.file === file);
}
