/** `shtest audit`. */
import { type CommandLine, parseArguments } from '../cli/arguments.js';
import { allLeftOut, chooseScripts, selectsNoTest } from '../cli/choose-scripts.js';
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
import { type AuditFinding, findingsOf, menderFor, RULE } from './findings.js';
import { Ledger } from './results.js';
import { programsOf } from './programs.js';
import { type Part, runParts } from './run.js';
import { summaryOf } from './summary.js';

/** These mean what they do in a run. */
const OF_A_RUN = 'run long-tests shard timings jobs timeout shell lib keep-cwd root no-chain-lint'.split(' ');

export async function loadAudit(): Promise<Command> {
  return {
    usage: '--program=NAME [options] [script | directory ...]',
    summary: 'let each call of a program crash in turn, and report the tests that still pass',
    options: [
      { name: 'program', value: 'NAME', help: "a program under test: its name, or a variable such as '$PROG'" },
      ...(await loadFindingsReport()).reportOptions,
      { name: 'verbose', short: 'v', help: 'say what came of each test, on standard error' },
      ...runOptions.filter(({ name }) => OF_A_RUN.includes(name)),
    ],
    run: audit,
  };
}

async function audit(given: Arguments, host: Host): Promise<number> {
  const { looksOf, reportFindings } = await loadFindingsReport();
  // A slip in an option must not cost the user an audit.
  looksOf(given, host);
  const warn = warner(host);
  const ofRun = commandLineOfRun(given);
  const settings = readSettings(ofRun);
  const parts = await plan(given, ofRun, host);
  const signalled = await runParts(parts, settings, given, host);

  const observed = [];
  for (const part of parts)
    observed.push({
      path: part.job.script.path,
      findings: await findingsIn(part),
      completed: isWhole(part) ? [RULE] : [],
    });
  const status = await reportFindings(observed, given, host);
  for (const line of summaryOf(parts.map(({ ledger }) => ledger))) host.writeError(`${line}\n`);
  if (signalled) {
    warn('the audit was interrupted, so these are only the findings so far');
    return signalled;
  }

  const outcomes = parts.flatMap(({ outcome }) => outcome ?? []);
  const uncalled = neverCalled(parts, programsOf(given.list('program')));
  if (uncalled.length > 0)
    warn(
      allLeftOut(outcomes)
        ? selectsNoTest(given)
        : `no test was seen to call ${uncalled.map((name) => `'${name}'`).join(' or ')}; ${adviceFor(parts)}`,
    );
  // A shard is a part, so the calls may be elsewhere.
  if ((uncalled.length > 0 && !given.has('shard')) || outcomes.some(({ refused }) => refused)) return 2;
  return Math.max(status, outcomes.some(({ failed }) => failed) ? 1 : 0);
}

function commandLineOfRun(given: Arguments): CommandLine {
  const words = OF_A_RUN.filter((name) => given.has(name)).map((name) =>
    given.text(name) === undefined ? `--${name}` : `--${name}=${given.text(name)}`,
  );
  // A failure is only named, and its probes would stand in the way of the routes.
  return parseArguments([...words, '--no-explain'], runOptions);
}

async function plan(given: Arguments, ofRun: CommandLine, host: Host): Promise<Part[]> {
  const { paths } = await chooseScripts(given, host);
  const parts: Part[] = [];
  for (const job of await planJobs(paths, ofRun, new Map())) {
    const { path } = job.script;
    const programs = programsOf([...(await host.settingsFor(path)).programs, ...given.list('program')]);
    if (programs.length === 0)
      throw new Error(`${path}: name the program under test with --program=NAME, or under 'programs' in shtest.yaml`);
    const tests = readScript(path).toString('latin1').split('test_expect_').length - 1;
    parts.push({ job: { ...job, attached: false }, programs, ledger: new Ledger(job.script), tests, ended: false });
  }
  return parts;
}

/** Whether a finding that it did not make is sure to have been mended. */
function isWhole({ outcome, ledger }: Part): boolean {
  if (!outcome?.complete || outcome.failed || outcome.skipped !== undefined || ledger.skips) return false;
  return (
    ledger.programs.size > 0 && ledger.tests.every(({ obstacle, undecided }) => !obstacle && undecided.length === 0)
  );
}

async function findingsIn({ ledger: { script, tests }, programs }: Part): Promise<AuditFinding[]> {
  if (tests.every(({ lost }) => lost.length === 0)) return [];
  const { path } = script;
  const config = await findConfig(path);
  const language = await loadLanguage(config, { ...config.lint, enabled: true, strict: true, programs });
  let inspection: InspectedScript | undefined;
  succeeds(() => (inspection = language.inspect({ path, content: readScript(path) })));
  return findingsOf(path, tests, menderFor(inspection));
}

/** For when no call was seen. */
function adviceFor(parts: readonly Part[]): string {
  if (parts.some(({ ledger }) => ledger.tests.some(({ obstacle }) => !obstacle)))
    return 'give --program the name or the variable that the tests call it by';
  return 'every test failed, was skipped or could not be audited';
}

/** Each program on the command line must be called; of those in shtest.yaml, one is enough. */
function neverCalled(parts: readonly Part[], asked: readonly string[]): readonly string[] {
  const called = new Set(parts.flatMap(({ ledger }) => [...ledger.programs]));
  if (called.size === 0) return [...new Set(parts.flatMap(({ programs }) => programs))];
  return asked.filter((program) => !called.has(program));
}
