# The lazy prerequisites that every script has. A script may set, unset or redefine any of them.
# shellcheck disable=SC2016,SC2034

shtest_system_is() {
	case $(command uname -s) in "$1"*) return 0 ;; esac
	return 1
}

shtest_probe_MACOS='shtest_system_is Darwin'
shtest_probe_CYGWIN='shtest_system_is CYGWIN'
shtest_probe_MINGW='shtest_system_is MINGW'
shtest_probe_WINDOWS='shtest_system_is CYGWIN || shtest_system_is MINGW'
shtest_probe_EXECKEEPSPID='! shtest_system_is MINGW'
shtest_probe_NOT_ROOT='[ "$(command id -u)" -ne 0 ]'
shtest_probe_PERL='command "${PERL_PATH:-perl}" -e 1'
shtest_probe_SYMLINKS='command ln -s target link && [ -h link ]'
shtest_probe_PIPE='command mkfifo fifo && [ -p fifo ]'
shtest_probe_POSIXPERM=': >|file && command chmod 755 file && [ -x file ] && command chmod 644 file && [ ! -x file ]'
shtest_probe_SANITY=': >|file && command chmod 0 file && ! command cat file 2>/dev/null'
shtest_probe_CASE_INSENSITIVE_FS=': >|lower && [ -e LOWER ]'
shtest_probe_FUNNYNAMES='command touch "tab	\"quote\" star* back\\slash${LF}newline"'
shtest_probe_TTY='test_terminal /bin/sh -c "[ -t 1 ] && [ -t 2 ]"'
shtest_why_TTY='node-pty is not installed, or cannot open a terminal'
