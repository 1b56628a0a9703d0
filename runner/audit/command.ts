/** The `shtest audit` command: its options, its report and its exit status. */
import { type CommandLine, parseArguments } from '../cli/arguments.js';
import { allLeftOut, checkLocations, chooseScripts, selectsNoTest, unmatchedLocations } from '../cli/choose-scripts.js';
import { findConfig } from '../cli/config.js';
import { planJobs } from '../cli/jobs.js';
import { runOptions } from '../cli/options.js';
import { loadFindingsReport, loadLanguage } from '../cli/plugins.js';
import { warner } from '../cli/run-command.js';
import { readSettings } from '../cli/settings.js';
import { succeeds } from '../errors.js';
import type { Arguments, Command, Host } from '../command.js';
import type { InspectedScript } from '../language.js';
import { readScript } from '../script/process/script-file.js';
import { runChild } from './child.js';
import { type AuditFinding, findingsOf, fixFinderFor, RULE } from './findings.js';
import { CHILD_VARIABLE } from './messages.js';
import { programsOf } from './programs.js';
import { ScriptAudit } from './results.js';
import { auditScripts } from './run.js';
import { summaryOf } from './summary.js';

/** The options that mean the same in an audit as in a run. */
const RUN_OPTIONS = 'run long-tests shard timings jobs timeout shell lib keep-cwd root no-chain-lint'.split(' ');

/** The help for those of them whose default is different in an audit. */
const OWN_HELP: Readonly<Record<string, string>> = {
  jobs: 'audit N scripts in parallel (default: the number of available cores)',
  timeout: 'give up on a test that takes longer (default: 120 for the first run of each test)',
};

export async function loadAudit(): Promise<Command> {
  return {
    usage: '--program=NAME [options] [script | directory ...]',
    summary: 'let each call of a program crash in turn, and report the tests that still pass',
    options: [
      { name: 'program', value: 'NAME', help: "a program under test: its name, or a variable such as '$PROG'" },
      { name: 'no-sandbox', help: 'let tests change files outside the trash directory; only for disposable machines' },
      ...(await loadFindingsReport()).reportOptions,
      { name: 'verbose', short: 'v', help: 'print the result of each test on standard error' },
      ...runOptions
        .filter(({ name }) => RUN_OPTIONS.includes(name))
        .map((option) => ({ ...option, help: OWN_HELP[option.name] ?? option.help })),
    ],
    run: audit,
  };
}

async function audit(given: Arguments, host: Host): Promise<number> {
  const runArguments = RUN_OPTIONS.filter((name) => given.has(name)).map((name) =>
    given.text(name) === undefined ? `--${name}` : `--${name}=${given.text(name)}`,
  );
  // An audit only names a failed test, and the probes that explain failures would conflict with its instrumentation.
  const runLine = parseArguments([...runArguments, '--no-explain'], runOptions);
  if (process.env[CHILD_VARIABLE] && process.send) return runChild(runLine);

  const { outputOptionsOf, reportFindings } = await loadFindingsReport();
  // These throw for a bad option, which must happen before the long part.
  outputOptionsOf(given, host);
  readSettings(runLine);
  const scripts = await plan(given, runLine, host);
  const signalled = await auditScripts(scripts, runArguments, given, host);

  const observed = [];
  for (const script of scripts)
    observed.push({
      path: script.job.script.path,
      findings: await findingsIn(script),
      completed: script.isComplete ? [RULE] : [],
    });
  const status = await reportFindings(observed, given, host);
  for (const line of summaryOf(scripts)) host.writeError(`${line}\n`);
  const warn = warner(host);
  if (signalled) {
    warn('the audit was interrupted, so these are only the findings so far');
    return signalled;
  }

  const outcomes = scripts.flatMap(({ outcome }) => outcome ?? []);
  const unmatched = unmatchedLocations(outcomes);
  unmatched.forEach(warn);
  if (unmatched.length > 0) return 2;
  const uncalled = neverCalled(scripts, programsOf(given.list('program')));
  if (uncalled.length > 0)
    warn(
      allLeftOut(outcomes)
        ? selectsNoTest(given)
        : `no test was seen to call ${uncalled.map((name) => `'${name}'`).join(' or ')}; ${adviceFor(scripts)}`,
    );
  // The calls may all be in other shards.
  if ((uncalled.length > 0 && !given.has('shard')) || outcomes.some(({ refused }) => refused)) return 2;
  return Math.max(status, outcomes.some(({ failed }) => failed) ? 1 : 0);
}

async function plan(given: Arguments, runLine: CommandLine, host: Host): Promise<ScriptAudit[]> {
  const { paths } = await chooseScripts(given, host);
  const scripts: ScriptAudit[] = [];
  const jobs = await planJobs(paths, { ...runLine, paths: given.paths }, new Map());
  checkLocations(jobs);
  for (const job of jobs) {
    const { path } = job.script;
    const programs = programsOf([...(await host.settingsFor(path)).programs, ...given.list('program')]);
    if (programs.length === 0)
      throw new Error(
        `no program to audit in ${path}; name it with --program=NAME, or under 'programs' in shtest.yaml`,
      );
    const expectedTests = readScript(path).toString('latin1').split('test_expect_').length - 1;
    scripts.push(new ScriptAudit(job, programs, expectedTests));
  }
  return scripts;
}

async function findingsIn({ job, tests, programs }: ScriptAudit): Promise<AuditFinding[]> {
  if (tests.every(({ lost }) => lost.length === 0)) return [];
  const { path } = job.script;
  const config = await findConfig(path);
  const language = await loadLanguage(config, { ...config.lint, enabled: true, strict: true, programs });
  let inspection: InspectedScript | undefined;
  succeeds(() => (inspection = language.inspect({ path, content: readScript(path) })));
  return findingsOf(path, tests, fixFinderFor(inspection));
}

/** Returns what to tell the user when no call of a program was seen. */
function adviceFor(scripts: readonly ScriptAudit[]): string {
  const tests = scripts.flatMap((script) => script.tests);
  const audited = tests.filter(({ notAudited }) => !notAudited);
  if (audited.length === 0) return 'every test failed, was skipped or could not be audited';
  const advice = 'give --program the name or the variable that the tests call it by';
  return audited.length < tests.length ? `unless it is called by a test that could not be audited, ${advice}` : advice;
}

/** Returns the programs to complain about. Each one of `--program` must be called; of those in shtest.yaml, only one. */
function neverCalled(scripts: readonly ScriptAudit[], required: readonly string[]): readonly string[] {
  const called = new Set(scripts.flatMap((script) => [...script.called]));
  if (called.size === 0) return [...new Set(scripts.flatMap(({ programs }) => programs))];
  return required.filter((program) => !called.has(program));
}
