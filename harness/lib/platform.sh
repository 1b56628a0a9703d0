# The lazy prerequisites that every script has. A script may set, unset or redefine any of them.
# shellcheck disable=SC2016,SC2034

shtest_system_is() {
	case $(command uname -s) in "$1"*) return 0 ;; esac
	return 1
}

shtest_lazy_code_MACOS='shtest_system_is Darwin'
shtest_lazy_code_CYGWIN='shtest_system_is CYGWIN'
shtest_lazy_code_MINGW='shtest_system_is MINGW'
shtest_lazy_code_WINDOWS='shtest_system_is CYGWIN || shtest_system_is MINGW'
shtest_lazy_code_EXECKEEPSPID='! shtest_system_is MINGW'
shtest_lazy_code_NOT_ROOT='[ "$(command id -u)" -ne 0 ]'
shtest_lazy_code_PERL='command "${PERL_PATH:-perl}" -e 1'
shtest_lazy_code_SYMLINKS='command ln -s target link && [ -h link ]'
shtest_lazy_code_PIPE='command mkfifo fifo && [ -p fifo ]'
shtest_lazy_code_POSIXPERM=': >|file && command chmod 755 file && [ -x file ] && command chmod 644 file && [ ! -x file ]'
shtest_lazy_code_SANITY=': >|file && command chmod 0 file && ! command cat file 2>/dev/null'
shtest_lazy_code_CASE_INSENSITIVE_FS=': >|lower && [ -e LOWER ]'
shtest_lazy_code_FUNNYNAMES='command touch "tab	\"quote\" star* back\\slash${LF}newline"'
shtest_lazy_code_TTY='test_terminal /bin/sh -c "[ -t 1 ] && [ -t 2 ]"'
shtest_why_TTY='node-pty is not installed, or cannot open a terminal'
