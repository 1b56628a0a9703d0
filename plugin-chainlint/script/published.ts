/** Describes test definitions for the runner and for plugins. */
import type { Definition, Location } from '../../runner/plugin.js';
import { readable } from '../../runner/text/bytes.js';
import { linesOf } from './source/lines.js';
import { runsUnconditionally, textOf } from '../syntax/queries.js';
import { HOLE } from './decoded.js';
import type { ParsedFile } from './file.js';
import { type TestDefinition, titleOf } from './find.js';
import type { Member } from './scope.js';

/**
 * A definition whose fields are computed on demand. A script may have thousands, and those of a passing test are never
 * read.
 */
export class PublishedDefinition implements Definition {
  constructor(
    readonly file: ParsedFile,
    readonly definition: TestDefinition,
  ) {}

  get at(): Location {
    return linesOf(this.file.source).locate(this.definition.start);
  }

  get end(): Location {
    return linesOf(this.file.source).locate(this.definition.end);
  }

  get title(): string {
    return readable(titleOf(this.file.source.text, this.definition));
  }

  get body(): Definition['body'] {
    const { source } = this.file;
    const { body } = this.definition;
    const { line, column } = linesOf(source).locate(body.start);
    return { text: readable(textOf(source.text, body)), line, column };
  }

  get once(): boolean {
    return runsUnconditionally(this.definition.call) && !this.definition.title.text.includes(HOLE);
  }

  toJSON(): Definition {
    return { at: this.at, title: this.title, body: this.body };
  }
}

/**
 * Returns the definitions in the order in which the shell reads them. Those of a sourced file come at the position of
 * its `.` command.
 */
export function publish({ file, sourced }: Member, into: PublishedDefinition[] = []): PublishedDefinition[] {
  const waiting = sourced.toReversed();
  for (const definition of file.definitions) {
    for (let next; (next = waiting.at(-1)) && next.at < definition.start; waiting.pop()) publish(next, into);
    into.push(new PublishedDefinition(file, definition));
  }
  for (const member of waiting.reverse()) publish(member, into);
  return into;
}
