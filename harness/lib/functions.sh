# The library's functions. Parsing them all would be a third of a quick script's time, so each
# loads its topic at its first call. A topic defines only private names, and so undoes nothing
# that the script has defined in the meantime.
# shellcheck disable=SC2154

shtest_topics=' '

shtest_need() {
	case $shtest_topics in
	*" $1 "*) return 0 ;;
	' ') shtest_load_topic output; shtest_load_topic arguments ;;
	esac
	shtest_load_topic "$1"
}

shtest_load_topic() {
	command . "$shtest_harness/lib/$1.sh" || shtest_bail "cannot load $shtest_harness/lib/$1.sh"
	shtest_topics="$shtest_topics$1 "
}

say() { shtest_need messages; shtest_say ${1+"$@"}; }
say_color() { shtest_need messages; shtest_say_color ${1+"$@"}; }
error() { shtest_need messages; shtest_error ${1+"$@"}; }
BUG() { shtest_need messages; shtest_script_bug ${1+"$@"}; }
BAIL_OUT() { shtest_need messages; shtest_bail_out ${1+"$@"}; }
test_debug() { shtest_need messages; shtest_debug ${1+"$@"}; }

test_set_prereq() { shtest_need prerequisites; shtest_set_prereq ${1+"$@"}; }
test_unset_prereq() { shtest_need prerequisites; shtest_unset_prereq ${1+"$@"}; }
test_lazy_prereq() { shtest_need prerequisites; shtest_lazy_prereq ${1+"$@"}; }
test_have_prereq() { shtest_need prerequisites; shtest_all_hold ${1+"$@"}; }
test_declared_prereq() { shtest_need prerequisites; shtest_declared_prereq ${1+"$@"}; }

test_when_finished() { shtest_need clean-up; shtest_when_finished ${1+"$@"}; }
test_atexit() { shtest_need clean-up; shtest_atexit ${1+"$@"}; }
cleanup() { shtest_need clean-up; shtest_final_cleanup ${1+"$@"}; }

test_must_fail() { shtest_need commands; shtest_must_fail test_must_fail '' ${1+"$@"}; }
test_might_fail() { shtest_need commands; shtest_must_fail test_might_fail success ${1+"$@"}; }
test_expect_code() { shtest_need commands; shtest_expect_code ${1+"$@"}; }
test_env() { shtest_need commands; shtest_env ${1+"$@"}; }
test_terminal() { shtest_need commands; shtest_terminal ${1+"$@"}; }
test_match_signal() { shtest_need commands; shtest_match_signal ${1+"$@"}; }

test_path_exists() { shtest_need paths; shtest_path_exists ${1+"$@"}; }
test_path_is_missing() { shtest_need paths; shtest_path_is_missing ${1+"$@"}; }
test_path_is_file() { shtest_need paths; shtest_path_is_file ${1+"$@"}; }
test_path_is_file_not_symlink() { shtest_need paths; shtest_path_is_file_not_symlink ${1+"$@"}; }
test_path_is_dir() { shtest_need paths; shtest_path_is_dir ${1+"$@"}; }
test_path_is_dir_not_symlink() { shtest_need paths; shtest_path_is_dir_not_symlink ${1+"$@"}; }
test_path_is_symlink() { shtest_need paths; shtest_path_is_symlink ${1+"$@"}; }
test_path_is_executable() { shtest_need paths; shtest_path_is_executable ${1+"$@"}; }
test_file_not_empty() { shtest_need paths; shtest_file_not_empty ${1+"$@"}; }
test_must_be_empty() { shtest_need paths; shtest_must_be_empty ${1+"$@"}; }
test_dir_is_empty() { shtest_need paths; shtest_dir_is_empty ${1+"$@"}; }

test_stdout_line_count() { shtest_need contents; shtest_stdout_line_count ${1+"$@"}; }
test_cmp() { shtest_need contents; shtest_cmp ${1+"$@"}; }
test_cmp_bin() { shtest_need contents; shtest_cmp_bin ${1+"$@"}; }
test_cmp_sorted() { shtest_need contents; shtest_cmp_sorted ${1+"$@"}; }
test_grep() { shtest_need contents; shtest_grep ${1+"$@"}; }
test_line_count() { shtest_need contents; shtest_line_count ${1+"$@"}; }

test_write_lines() { shtest_need text; shtest_write_lines ${1+"$@"}; }
test_seq() { shtest_need text; shtest_seq ${1+"$@"}; }
write_script() { shtest_need text; shtest_write_script ${1+"$@"}; }

sane_unset() { shtest_need variables; shtest_sane_unset ${1+"$@"}; }
test_bool_env() { shtest_need variables; shtest_bool_env ${1+"$@"}; }
