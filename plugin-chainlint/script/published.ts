/** Definitions in the terms of the plugin interface. */
import type { Definition, Location } from '../../runner/plugin.js';
import { readable } from '../../runner/text/bytes.js';
import { linesOf } from './source/lines.js';
import { runsUnconditionally, textOf } from '../syntax/queries.js';
import { HOLE } from './decoded.js';
import type { ParsedFile } from './file.js';
import { type TestDefinition, titleOf } from './find.js';
import type { Member } from './scope.js';

/** Works out its fields when asked: a script may have tens of thousands, and a passing test's are never read. */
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

/** The definitions in the order the shell meets them: those of a sourced file stand where its `.` does. */
export function publish({ file, sourced }: Member, into: PublishedDefinition[] = []): PublishedDefinition[] {
  const waiting = sourced.toReversed();
  for (const definition of file.definitions) {
    for (let next; (next = waiting.at(-1)) && next.at < definition.start; waiting.pop()) publish(next, into);
    into.push(new PublishedDefinition(file, definition));
  }
  for (const member of waiting.reverse()) publish(member, into);
  return into;
}
