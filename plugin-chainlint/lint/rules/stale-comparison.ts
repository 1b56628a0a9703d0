import { placeBefore } from '../../script/decoded.js';
import { firstAfter, usesIf } from '../../analysis/files/uses.js';
import { indexIn } from '../../analysis/status/chains.js';
import { COMPARERS } from '../../analysis/commands/comparisons.js';
import { placeOf } from '../../analysis/status/demands.js';
import { Char } from '../../syntax/characters.js';
import { textOf } from '../../syntax/queries.js';
import type { Call, Pipeline } from '../../syntax/tree.js';
import type { Code, Message, Rule } from './rule.js';

const MESSAGE: Message = {
  text: 'compares the same output again',
  advice:
    "neither file has been written since the last such comparison, so this cannot fail; a '>' may be missing above",
};

/** How many bytes back the last comparison is looked for. */
const REACH = 1000;
/** A file of any other name may be the program's own, which is compared again to show that it has not changed. */
const OUTPUT = /^(?:actual|(?:std)?(?:out|err)|output)\b/;

export const staleComparison: Rule = {
  name: 'stale-comparison',
  level: 'off',
  summary: 'Two files are compared again, though neither has been written since.',
  commands: COMPARERS,
  checkCall(code, call) {
    const { text } = code.tree;
    const last = call.words[2];
    if (!last || !code.definition) return;
    // Nearly always, the last mention of the second file is a `>`.
    const recent = text.slice(Math.max(0, call.start - REACH), call.start);
    const at = recent.lastIndexOf(textOf(text, last));
    if (at < 0 || recent.charCodeAt(at - 1) === Char.Greater || !recent.includes(textOf(text, call))) return;
    const earlier = sameBefore(text, call);
    if (earlier && isUntouched(code, call, earlier))
      code.report({ start: call.start, end: call.end, message: MESSAGE });
  },
};

/** The same comparison earlier in the chain, if no link between them may lead elsewhere. */
function sameBefore(text: string, call: Call): Pipeline | undefined {
  const pipeline = placeOf(call)?.pipeline;
  if (!pipeline || call.words.length !== 3 || call.redirects.length > 0) return undefined;
  for (let index = indexIn(call.list, pipeline) - 1; ; index--) {
    const link = call.list.pipelines[index];
    if (link?.operator !== '&&' || link.start < call.start - REACH) return undefined;
    if (textOf(text, link) === textOf(text, pipeline)) return link;
    if (/\b(?:cd|pushd|popd|eval|wait|sleep|kill)\b|\0|>\s*"?\$/.test(textOf(text, link))) return undefined;
  }
}

function isUntouched(code: Code, call: Call, earlier: Pipeline): boolean {
  const { tree, decoded } = code;
  const names = call.words.slice(1).map((word) => textOf(tree.text, word));
  const outputs = names.filter((name) => !name.includes('expect'));
  const head = tree.text.slice(Math.max(0, earlier.start - REACH), earlier.start);
  // A job in the background may still be writing, and so may a command that was handed the redirection in quotes.
  const isSaved = (name: string): boolean =>
    new RegExp(`> ?${name}(?: +2>\\S+)? +&&`).test(head) && !/[^&>]&(?!&)/.test(head);
  if (!names.every((name) => /^[\w.-]+$/.test(name)) || outputs.length === 0) return false;
  if (!outputs.every((name) => OUTPUT.test(name) && isSaved(name))) return false;
  const from = placeBefore(decoded, earlier.end).offset;
  const to = placeBefore(decoded, call.start).offset;
  return names.every((name) => usesIf(code, name, (uses) => (uses[firstAfter(uses, from)]?.at ?? to) >= to));
}
