/** Drives the plugin for table-driven tests. In a case, `⚑` stands wherever a mark is expected. */
import chainlint from '../../../plugin-chainlint/index.js';

export const SETTINGS = { enabled: true, strict: false, rules: {}, wrappers: [], programs: [], path: [] };

export const inspect = (script, settings = {}, path = 'case.sh') =>
  chainlint({ ...SETTINGS, ...settings }).inspect({ path, content: Buffer.from(script) }, []);

export const scriptOf = (body) => `test_expect_success title - <<\\END_OF_BODY\n${body}\nEND_OF_BODY\n`;

export const findingsOf = (rule, script, settings) =>
  inspect(script, settings).findings.filter((finding) => finding.rule === rule);

/** The script with a flag at each mark of one rule. */
function flagged(rule, script, settings) {
  const inspection = inspect(script, settings);
  const lines = script.split('\n');
  const findings = inspection.findings.filter((finding) => finding.rule === rule);
  for (const group of new Set(findings.map((finding) => finding.definition ?? finding))) {
    const { source } = inspection.explain(findings.filter((finding) => (finding.definition ?? finding) === group));
    const bare = (text) => text.replace(/ ?\?!LINT: .*?\?! ?/g, '');
    for (const { line, text } of source.filter(({ text }) => text.includes('?!LINT'))) {
      const at = lines[line - 1].indexOf(bare(text).slice(0, text.indexOf(' ?!LINT')));
      lines[line - 1] = lines[line - 1].slice(0, Math.max(0, at)) + text.replace(/ ?\?!LINT: .*?\?!/g, '⚑');
    }
  }
  return lines.join('\n');
}

/** A mark brings a space with it, so spaces next to flags do not count. */
const tight = (text) => text.replace(/ *⚑ */g, '⚑');

export function checkScripts(t, rule, scripts, settings) {
  for (const [behaviour, script] of Object.entries(scripts)) {
    t.equal(tight(flagged(rule, script.replaceAll('⚑', ''), settings)), tight(script), behaviour);
  }
}

export function checkBodies(t, rule, bodies, settings) {
  checkScripts(
    t,
    rule,
    Object.fromEntries(Object.entries(bodies).map(([behaviour, body]) => [behaviour, scriptOf(body)])),
    settings,
  );
}

/** A script whose every line is in sight, with one test for each body. */
export const wholeScriptOf = (...bodies) => `${bodies.map(scriptOf).join('')}test_done\n`;

export function checkWholeBodies(t, rule, bodies, settings) {
  const scripts = Object.entries(bodies).map(([behaviour, body]) => [behaviour, wholeScriptOf(...[body].flat())]);
  checkScripts(t, rule, Object.fromEntries(scripts), settings);
}

export const fixedBody = (body) => String(inspect(scriptOf(body)).fixAll() ?? scriptOf(body)).split('\n')[1];
