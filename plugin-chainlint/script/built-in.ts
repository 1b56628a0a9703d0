/** The names that the built-in library defines. A unit test compares these lists with harness/lib. */
const names = (list: string): readonly string[] => list.trim().split(/\s+/);

export const BUILT_IN_FUNCTIONS = names(`
  BAIL_OUT BUG cleanup error sane_unset say say_color write_script
  test_atexit test_bool_env test_cmp test_cmp_bin test_cmp_sorted test_debug test_declared_prereq test_dir_is_empty
  test_done test_env test_eval_ test_expect_code test_expect_failure test_expect_success test_expect_unstable
  test_file_not_empty test_grep test_have_prereq test_lazy_prereq test_line_count test_match_signal test_might_fail
  test_must_be_empty test_must_fail test_path_exists test_path_is_dir test_path_is_dir_not_symlink
  test_path_is_executable test_path_is_file test_path_is_file_not_symlink test_path_is_missing test_path_is_symlink
  test_seq test_set_prereq test_stdout_line_count test_terminal test_unset_prereq test_when_finished test_write_lines
  append_cr lf_to_nul nul_to_q q_to_cr q_to_nul q_to_tab qz_to_tab_space remove_cr test_copy_bytes test_decode_color
  test_file_size test_modebits test_readlink test_set_editor test_set_port test_set_sequence_editor test_skip_or_die
  test_uri_escape
`);

export const BUILT_IN_PREREQUISITES = names(`
  CASE_INSENSITIVE_FS CYGWIN EXECKEEPSPID EXPENSIVE FUNNYNAMES INTERACTIVE MACOS MINGW NOT_ROOT PERL PIPE POSIXPERM
  SANITY SYMLINKS TTY WINDOWS
`);
