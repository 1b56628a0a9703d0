/**
 * Lists the library functions that the harness replaces, and decides which of a library's own versions must be kept.
 */
import type { ShellFunction } from '../../language.js';

const words = (list: string): string[] => list.trim().split(/\s+/);

const TEST_FUNCTIONS = words('test_expect_success test_expect_failure test_expect_unstable');
/** The functions that a test function calls for each test. A custom one runs only if the test function is kept too. */
const STEPS = words(`test_skip test_skip_ test_start_ test_finish_
  test_ok_ test_failure_ test_known_broken_ok_ test_known_broken_failure_`);
export const REPLACED_FUNCTIONS = [...TEST_FUNCTIONS, ...STEPS, 'test_run_', 'test_eval_', 'test_done'];

const COMMON_NAMES =
  words(`if then elif else fi case in esac for do done break local export set shift return exit eval true
  false test echo printf dev null say say_color error warn pass skip BUG test_count SHARNESS_TEST_NB this_test
  test_success test_failure test_fixed test_broken test_missing_prereq HARNESS_ACTIVE GIT_EXIT_OK EXIT_OK test_eval_
  invert_exit_code _invert_exit_code_failure_end_blurb finalize_test_output check_test_results_san_file_`);

/**
 * The names that standard test functions use to select, check, trace and report a test. shtest does all that itself.
 */
const TEST_FUNCTION_NAMES =
  words(`sed ok failure fixed broken unstable pfx failure_label immediate verbose trace trace_tmp
  trace_level_ want_trace test_eval_inner_ test_eval_x_ test_eval_ret_ eval_ret test_cleanup expecting_failure
  chain_lint GIT_TEST_CHAIN_LINT fail_117 setup_malloc_check teardown_malloc_check maybe_setup_verbose _error_exit
  maybe_teardown_verbose maybe_setup_valgrind maybe_teardown_valgrind start_test_case_output finalize_test_case_output
  GIT_TEST_TEE_OFFSET GIT_TEST_TEE_OUTPUT_FILE path file to_skip skipped_reason skp SKIP_TESTS GIT_SKIP_TESTS run_list
  match_pattern_list match_test_selector_list test_prereq test_have_prereq test_verify_prereq of_prereq missing_prereq
  test_body test_body_or_stdin test_skip_test_preamble TEST_NUMBER INTERACTIVE check_test_results_san_file_has_entries_`);

/** The names that a standard `test_done` uses to print a summary and remove the trash directory. */
const TEST_DONE_NAMES =
  words(`mkdir cat cd rm sleep dirname basename EOF counts msg test_remaining skip_all check_skip_all_
  stress debug remove_trash remove_trash_ TRASH_DIRECTORY test_atexit_handler final_cleanup test_at_end_hook_
  test_external_has_tap TEST_RESULTS_DIR TEST_RESULTS_BASE test_results_dir test_results_path SHARNESS_TEST_OUTDIR
  SHARNESS_TEST_DIRECTORY SHARNESS_TEST_FILE SHARNESS_TEST_EXTENSION`);

/** A function that a library defines, classified by what it does. */
export interface LibraryFunction extends Pick<ShellFunction, 'name' | 'body' | 'certain'> {
  /** Whether the harness's function of the same name does everything that this one does. */
  readonly standard: boolean;
  /**
   * Whether it works like Git's test functions: it counts its arguments, calls `test_run_` and reports with `test_ok_`.
   */
  readonly followsConvention: boolean;
  /** The variables that it sets to tell the library's EXIT trap that an exit is expected. */
  readonly exitFlags: readonly string[];
}

export function classifyFunction({ name, body, certain, names }: ShellFunction): LibraryFunction {
  const known = [
    ...COMMON_NAMES,
    ...(name === 'test_done' ? TEST_DONE_NAMES : [...REPLACED_FUNCTIONS, ...TEST_FUNCTION_NAMES]),
  ];
  // In old forks, test_expect_failure means "must fail", and test_run_ always succeeds.
  const old =
    (name === 'test_expect_failure' && !names.includes('test_known_broken_failure_')) ||
    (name === 'test_run_' && names.includes('eval_ret') && !names.includes('test_eval_'));
  const standard = !old && names.every((each) => known.includes(each));
  const followsConvention = body.includes('$#') && names.includes('test_run_') && names.includes('test_ok_');
  return {
    name,
    body,
    certain,
    standard,
    followsConvention,
    exitFlags: names.filter((each) => each.endsWith('EXIT_OK')),
  };
}

/**
 * Returns the library's functions that the harness must still call, or all of them if `all` is set. Returns undefined
 * if one of them is defined under a condition, since it is then unknown which definition applies.
 */
export function functionsToKeep(defined: readonly LibraryFunction[], all: boolean): LibraryFunction[] | undefined {
  const last = [...new Map(defined.map((each) => [each.name, each])).values()];
  const ownSteps = last.some(({ name, standard }) => !standard && STEPS.includes(name));
  const kept = last.filter(({ name, standard }) => all || !standard || (ownSteps && TEST_FUNCTIONS.includes(name)));
  const unsure = defined.some(
    (each) => !each.certain && (!each.standard || kept.some(({ name }) => name === each.name)),
  );
  return unsure ? undefined : kept;
}
