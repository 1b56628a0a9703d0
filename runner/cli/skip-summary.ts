/** What the end of a run says of the tests that lacked a prerequisite. */
import { overlaid } from '../overlay.js';
import type { Inspection, NeverSet, Plugin } from '../language.js';
import type { Missing, Reporter, RunEvent } from '../report/events.js';
import { MissingTally } from '../report/missing.js';
import type { Job } from '../script/job.js';

type Question = (name: string) => NeverSet | undefined;

export class SkipTally implements Reporter {
  private readonly tally = new MissingTally();
  /** By the path of each script that has yet to end. */
  private readonly questions = new Map<string, Question>();

  /** The same job, whose plugins this tally can ask about the script. */
  asking(job: Job): Job {
    return { ...job, plugins: job.plugins.map((plugin) => this.listenTo(plugin)) };
  }

  report(event: RunEvent): void {
    if (event.kind === 'result') this.tally.add(event.result.verdict, this.questions.get(event.script.path));
    else if (event.kind === 'script-end') this.questions.delete(event.script.path);
  }

  summary(): Missing[] {
    return this.tally.summary();
  }

  private listenTo(plugin: Plugin): Plugin {
    return overlaid(plugin, {
      inspect: (script, definitions) => {
        const inspection = plugin.inspect(script, definitions);
        if (inspection.neverSet && !this.questions.has(script.path)) this.questions.set(script.path, once(inspection));
        return inspection;
      },
    });
  }
}

/** An answer may take a search of the whole suite. */
function once(inspection: Inspection): Question {
  const answers = new Map<string, NeverSet | undefined>();
  return (name) => {
    if (!answers.has(name)) answers.set(name, inspection.neverSet?.(name));
    return answers.get(name);
  };
}
