# For a script whose sourced files cannot all be known beforehand: if none turns
# out to be a library, its first call of a test function loads the built-in one.

for shtest_name in test_expect_success test_expect_failure test_expect_unstable \
	test_done test_set_prereq test_have_prereq test_lazy_prereq test_atexit
do
	eval "$shtest_name () { shtest_load_builtin; $shtest_name \"\$@\"; }"
	shtest_on_demand="$shtest_on_demand $shtest_name"
done
