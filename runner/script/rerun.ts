/** Judges and reports a test that runs again from a checkpoint, with the same parts as in its first run. */
import type { InspectedScript } from '../language.js';
import { redactorFor } from '../report/redaction/redactor.js';
import { ScriptEvents } from '../report/redaction/script-events.js';
import type { RerunJudge, RerunRequest } from './before-test.js';
import { Explainer } from './explain/explainer.js';
import { Results } from './output/results.js';
import { ScriptOutput } from './output/script-output.js';
import type { Channel } from './protocol/channel.js';
import type { Message } from './protocol/messages.js';
import type { Script } from './script.js';
import { ScriptLint } from './verdicts/lint.js';
import type { State } from './verdicts/machine.js';
import { Tests } from './verdicts/tests.js';

const NO_VERDICT = 'the shell exited inside this test';

/** Returns the object that turns a script's messages into verdicts. */
export function createTests(script: Script, channel: Channel, explainer: Explainer): Tests {
  const { job, run, path, switches, results, lint, library, output } = script;
  const context = {
    path,
    switches,
    settings: run.settings,
    pauses: () => job.prompt?.used === false,
    keepsDone: () => library.kept.includes('test_done'),
    locations: lint.locations,
    locationOf: lint.locationOf.bind(lint),
    match: lint.match.bind(lint),
    flawOf: lint.flawOf.bind(lint),
    checkErrors: lint.checkErrors.bind(lint),
    prepare: explainer.prepare.bind(explainer),
  };
  return new Tests(context, channel, output, results, explainer);
}

/**
 * Returns the judge of one rerun. `state` is the state at the checkpoint, and `original` is the explainer of the
 * script's own run.
 */
export function judgeRerun(script: Script, state: State, original: Explainer, request: RerunRequest): RerunJudge {
  const { job, run, path, trash } = script;
  const { channel, directory, emit } = request;
  const events = new ScriptEvents(job.script, redactorFor(path), emit, () => undefined, false);
  const results = new Results(
    job,
    run.settings,
    (event) => events.emit(event),
    () => trash.keptAfterRelease(),
  );
  results.count = (state.open?.number ?? 1) - 1;
  const output = new ScriptOutput(script.output.errors, (bytes, verbose) =>
    events.output(bytes, verbose ? 'live' : 'reports'),
  );
  const lint = new ScriptLint(inspectionFor(script, request), run.settings.self, { script: job.script });
  const forgetProbes = script.lint.inspection?.saveProbes();

  const rerun = { ...script, results, output, lint };
  const explainer = new Explainer(rerun, directory);
  const tests = createTests(rerun, channel, explainer);
  tests.state = { ...state, open: undefined };

  function receive(message: Message, waits: boolean): void {
    switch (message.kind) {
      case 'secret':
        return redactorFor(path).addAssignment(message.assignment);
      case 'locate':
        return channel.answer(explainer.locate(message));
      case 'failing':
        channel.output.drain();
        return channel.answer(explainer.probeLate(tests.state.open, message));
      case 'ready':
      case 'prompt':
      case 'resumed':
      case 'source':
      case 'loaded':
      case 'builtin':
      case 'idle':
      case 'called':
      case 'evaluates':
      case 'mentions':
      case 'compared':
        return; // A test does not send these.
      default: {
        const answer = tests.receive(message);
        if (waits) channel.answer(answer);
      }
    }
  }

  return {
    receive,
    output: (chunk) => output.fromTest(original.restoreNames(explainer.restoreNames(chunk))),
    fail: (why) => void tests.receive({ kind: 'cut', why }),
    end() {
      tests.receive({ kind: 'cut', why: NO_VERDICT, over: true });
      lint.warnings(request.definition).forEach((warning) => results.warn(warning));
      explainer.clear(undefined);
      forgetProbes?.();
    },
  };
}

/**
 * Returns the edited script's findings together with the original script's instrumentation, because the probes in the
 * shell's functions have their numbers from that.
 */
function inspectionFor({ lint }: Script, { inspection, definition }: RerunRequest): InspectedScript | undefined {
  const original = lint.inspection;
  if (!original || !inspection) return undefined;
  return { ...inspection, match: () => definition, prepare: original.prepare, probe: original.probe };
}
