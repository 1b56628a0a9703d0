# The library's public names. Helpers call each other by their private ones, so a script may define any of these anew.

say() { shtest_say ${1+"$@"}; }
say_color() { shtest_say_color ${1+"$@"}; }
error() { shtest_error ${1+"$@"}; }
BUG() { shtest_script_bug ${1+"$@"}; }
BAIL_OUT() { shtest_bail_out ${1+"$@"}; }
test_debug() { shtest_debug ${1+"$@"}; }

test_set_prereq() { shtest_set_prereq ${1+"$@"}; }
test_unset_prereq() { shtest_unset_prereq ${1+"$@"}; }
test_lazy_prereq() { shtest_lazy_prereq ${1+"$@"}; }
test_have_prereq() { shtest_all_hold ${1+"$@"}; }
test_declared_prereq() { shtest_declared_prereq ${1+"$@"}; }

test_when_finished() { shtest_when_finished ${1+"$@"}; }
test_atexit() { shtest_atexit ${1+"$@"}; }
cleanup() { shtest_final_cleanup ${1+"$@"}; }

test_must_fail() { shtest_must_fail test_must_fail '' ${1+"$@"}; }
test_might_fail() { shtest_must_fail test_might_fail success ${1+"$@"}; }
test_expect_code() { shtest_expect_code ${1+"$@"}; }
test_env() { shtest_env ${1+"$@"}; }
test_terminal() { shtest_terminal ${1+"$@"}; }
test_match_signal() { shtest_match_signal ${1+"$@"}; }

test_path_exists() { shtest_path_exists ${1+"$@"}; }
test_path_is_missing() { shtest_path_is_missing ${1+"$@"}; }
test_path_is_file() { shtest_path_is_file ${1+"$@"}; }
test_path_is_file_not_symlink() { shtest_path_is_file_not_symlink ${1+"$@"}; }
test_path_is_dir() { shtest_path_is_dir ${1+"$@"}; }
test_path_is_dir_not_symlink() { shtest_path_is_dir_not_symlink ${1+"$@"}; }
test_path_is_symlink() { shtest_path_is_symlink ${1+"$@"}; }
test_path_is_executable() { shtest_path_is_executable ${1+"$@"}; }
test_file_not_empty() { shtest_file_not_empty ${1+"$@"}; }
test_must_be_empty() { shtest_must_be_empty ${1+"$@"}; }
test_dir_is_empty() { shtest_dir_is_empty ${1+"$@"}; }

test_stdout_line_count() { shtest_stdout_line_count ${1+"$@"}; }
test_cmp() { shtest_cmp ${1+"$@"}; }
test_cmp_bin() { shtest_cmp_bin ${1+"$@"}; }
test_cmp_sorted() { shtest_cmp_sorted ${1+"$@"}; }
test_grep() { shtest_grep ${1+"$@"}; }
test_line_count() { shtest_line_count ${1+"$@"}; }

test_write_lines() { shtest_write_lines ${1+"$@"}; }
test_seq() { shtest_seq ${1+"$@"}; }
write_script() { shtest_write_script ${1+"$@"}; }

sane_unset() { shtest_sane_unset ${1+"$@"}; }
test_bool_env() { shtest_bool_env ${1+"$@"}; }
