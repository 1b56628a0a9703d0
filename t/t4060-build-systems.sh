#!/bin/sh

test_description='automake, meson and CTest drive a suite out of tree, with the lines in the manual'

. ./lib.sh

for name in autoreconf automake make meson ninja cmake
do
	test_lazy_prereq "HAVE_$name" "command -v $name"
done

# The make that runs this suite has no say in the builds below.
unset MAKEFLAGS MFLAGS MAKELEVEL
PATH=$PWD/bin:$PATH

# manual LANGUAGE: the block of code in that language.
manual () {
	sed -n "/^\`\`\`$1\$/,/^\`\`\`\$/p" "$TOP/docs/guides/build-systems.md" | grep -v '^```'
}

# in_build FOLDER COMMAND...: runs the command there, into ./out, with no right to write the source.
in_build () {
	(mkdir -p "$1" && cd "$1" && shift && ${unprivileged-} "$@") >out 2>&1
}

test_expect_success 'set up' - <<\EOT
	mkdir -p bin source/t &&
	write_script bin/shtest <<-EOF &&
	exec node "$SHTEST" "\$@"
	EOF
	cp "$TEST_DIRECTORY/libraries/usual.sh" source/t/usual.sh &&
	cat >tests <<-\EOF &&
	test -z "$SKIP_ALL" || { skip_all="not #1 today" && test_done; }
	test_expect_success 'finds what was built' 'test -f ../built && ! test -w "$source"'
	test_expect_failure 'bug #12' false
	test_expect_success NEVER 'bug #13' false
	test_expect_success 'is no # TODO' 'test -z "$BREAK"'
	test_done
	EOF
	for pair in one.t:sharness.sh two.t:usual.sh
	do
		{
			test_write_lines '#!/bin/sh' "source='$PWD/source/t'" ". \"\$(dirname \"\$0\")/${pair#*:}\"" &&
			cat tests
		} >"source/t/${pair%:*}" || return 1
	done &&
	: >source/t/built.in &&

	{
		test_write_lines 'AC_INIT([a], [1])' 'AM_INIT_AUTOMAKE([foreign])' &&
		manual m4 &&
		test_write_lines 'AC_CONFIG_FILES([Makefile t/Makefile t/built])' AC_OUTPUT
	} >source/configure.ac &&
	echo 'SUBDIRS = t' >source/Makefile.am &&
	manual make >source/t/Makefile.am &&
	if test_have_prereq HAVE_autoreconf,HAVE_automake
	then
		(cd source && autoreconf --install)
	fi &&

	test_write_lines "project('a')" "subdir('t')" >source/meson.build &&
	manual meson >source/t/meson.build &&
	echo "configure_file(input: 'built.in', output: 'built', copy: true)" >>source/t/meson.build &&

	test_write_lines 'cmake_minimum_required(VERSION 3.18)' 'project(a NONE)' 'enable_testing()' \
		'add_subdirectory(t)' >source/CMakeLists.txt &&
	manual cmake >source/t/CMakeLists.txt &&
	echo 'configure_file(built.in built)' >>source/t/CMakeLists.txt &&

	test_atexit 'chmod -R u+w "$HOME/source"' &&
	chmod -R a-w source
EOT

test_expect_success UNPRIVILEGED,HAVE_autoreconf,HAVE_automake,HAVE_make 'automake reads every verdict' - <<\EOT
	unprivileged in_build automake ../source/configure &&
	unprivileged in_build automake make check &&
	test_stdout_line_count = 4 grep '^PASS: ' out &&
	test_stdout_line_count = 2 grep '^XFAIL: .*12 # TODO' out &&
	test_stdout_line_count = 2 grep '^SKIP: .*13 # SKIP' out &&
	test_must_fail unprivileged in_build automake make check BREAK=t &&
	test_grep '^# FAIL:  2$' out &&
	test_grep '^# ERROR: 2$' out &&
	unprivileged in_build automake make clean &&
	test_path_is_missing automake/t/.shtest
EOT

test_expect_success UNPRIVILEGED,HAVE_meson,HAVE_ninja 'meson reads every verdict' - <<\EOT
	unprivileged in_build meson meson setup . ../source &&
	unprivileged in_build meson meson test --no-rebuild --verbose &&
	test_stdout_line_count = 2 grep '12  *EXPECTEDFAIL' out &&
	test_stdout_line_count = 2 grep '13  *SKIP' out &&
	test_grep '^Ok:  *2' out &&
	test_must_fail unprivileged in_build meson env BREAK=t meson test --no-rebuild --verbose &&
	test_stdout_line_count = 2 grep 'TODO  *FAIL' out
EOT

test_expect_success UNPRIVILEGED,HAVE_cmake,HAVE_make 'CTest tells passing, failing and skipped scripts apart' - <<\EOT
	unprivileged in_build cmake cmake ../source &&
	unprivileged in_build cmake ctest &&
	test_stdout_line_count = 2 grep ' Passed ' out &&
	test_must_fail unprivileged in_build cmake env BREAK=t ctest &&
	test_grep '2 tests failed out of 2' out &&
	unprivileged in_build cmake env SKIP_ALL=t ctest &&
	test_stdout_line_count = 2 grep '(Skipped)' out
EOT

test_done
