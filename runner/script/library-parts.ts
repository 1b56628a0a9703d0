/** The functions of a library that the harness takes the place of, and how to tell that nothing is lost by it. */

export const PARTS = ['test_expect_success', 'test_expect_failure', 'test_done', 'test_run_', 'test_eval_'] as const;

export type Part = (typeof PARTS)[number];

/** A function that is defined at the start of a line, up to the brace that stands level with it. */
export function partText(text: string, name: Part): string | undefined {
  if (!text.includes(name)) return undefined;
  const found = new RegExp(`^([ \\t]*)(?:function[ \\t]+${name}\\b|${name}[ \\t]*\\([ \\t]*\\))(.*)`, 'm').exec(text);
  if (!found) return undefined;
  if (found[2]?.trimEnd().endsWith('}')) return found[0];
  const end = text.indexOf(`\n${found[1]}}`, found.index);
  return text.slice(found.index, end < 0 ? undefined : end);
}

/** In Git and sharness `test_expect_success` takes a title and a body, has `test_run_` run that, and reports by `test_ok_`. */
export function isUsual(definition: string): boolean {
  return (
    /\$#"?\s+(==?|-eq|!=|-ne)\s+"?[23]\b/.test(definition) &&
    definition.includes('test_run_') &&
    definition.includes('test_ok_')
  );
}

/** The names that go with evaluating a body, tracing it, checking its chain and cleaning up: all work that the harness does too. */
const STOCK_NAMES = new Set(
  `function local if then else fi case in esac test return exit eval echo printf set sed grep dev null
  test_run_ test_eval_ test_eval_inner_ test_eval_x_ test_eval_ret_ test_cleanup test_prereq eval_ret expecting_failure
  immediate verbose trace trace_tmp trace_level_ want_trace say_color error BUG HARNESS_ACTIVE INTERACTIVE
  chain_lint GIT_TEST_CHAIN_LINT fail_117 setup_malloc_check teardown_malloc_check`.split(/\s+/),
);

/** Whether a `test_run_` or `test_eval_` names nothing else, outside its comments and strings. */
export function isStock(definition: string): boolean {
  const code = definition.replace(/(^|\s)#.*|'[^']*'|"(?:[^"\\]|\\.)*"/g, ' ');
  return (code.match(/[A-Za-z_]\w+/g) ?? []).every((name) => STOCK_NAMES.has(name));
}
