/** Makes a function report a secret as soon as it has set it, because a local variable is gone when the function returns. */
import { infoOf } from '../../analysis/status/calls.js';
import { isWithin, pipelineOf, textOf } from '../../syntax/queries.js';
import type { Call, Compound } from '../../syntax/tree.js';
import { walk } from '../../syntax/walk.js';
import { type Probing, probeText } from './probe.js';
import { pipelineToWrap } from './tail-calls.js';

/** Adds a probe after each command in the body of the function `owner` that may set a secret-looking variable. */
export function probeSecrets(probing: Probing, body: Compound, owner: string): void {
  const { rewriter, probes } = probing;
  walk(body, {
    command(command) {
      if (command.kind === 'call' && maySetSecret(probing, command) && canBeFollowed(probing, command)) {
        rewriter.insertWords(command.start, '{');
        rewriter.insert(command.end, `; ${probeText(probes, { owner }, probes.secrets.report)}; }`);
      }
      return command.kind === 'function' ? 'skip' : undefined;
    },
  });
}

function maySetSecret({ tree: { text }, probes }: Probing, call: Call): boolean {
  const { changes, runs } = infoOf(text, call);
  const setsVariables = call.words.length === 0 || (changes?.includes('variables') === true && !runs);
  return setsVariables && (textOf(text, call).match(/\w+/g) ?? []).some(probes.secrets.isName);
}

function canBeFollowed({ tree: { text } }: Probing, call: Call): boolean {
  const pipeline = pipelineOf(call);
  const isAlone = pipeline.start === call.start && pipeline.commands.length === 1 && text[call.end - 1] !== '\\';
  return isAlone && !isWithin(call.list, 'substitution') && pipelineToWrap(pipeline, false) === pipeline;
}
