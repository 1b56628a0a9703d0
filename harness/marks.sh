# Marks are commands that shtest inserts into a test body, to tell the runner how far the body got. Each comes before a
# link, which is one command of the body's && chain. See runner/script/explain/marks.ts.
# A quick link only stores its index in shtest_step, which is sent to the runner if the body ends there.
# Other marks also report the script's secrets, which a subshell or a later link may discard before the test ends.
# Owns: shtest_step shtest_from
# shellcheck disable=SC2154,SC2034

shtest_step=''

shtest_link () {
	set -- "$1" "$?"
	case ${shtest_secrets-} in ?*) shtest_tell_secrets || : ;; esac
	shtest_note "$1" 1<>"$shtest_channel/output" || :
	return "$2"
}

shtest_enter () {
	set -- "$1" "$?"
	shtest_step='' shtest_from=${PWD-}
	case ${shtest_secrets-} in ?*) shtest_tell_secrets || : ;; esac
	shtest_note "$1" 1<>"$shtest_channel/output" || :
	return "$2"
}

shtest_catch_up () {
	case $shtest_step in ?*) shtest_enter "$shtest_step" || : ;; esac
}

shtest_link_failed () {
	set -- "$?"
	shtest_catch_up
	shtest_note "?$1" 1<>"$shtest_channel/output" || :
	return "$1"
}

# shtest_link_negated STATUS INDEX COMMAND: tells the runner if a command after `!` was not found. Status 127 is not
# enough evidence, because a command that exists may exit with it too.
shtest_link_negated () {
	case $1 in 127) command -v -- "${3-}" >/dev/null || shtest_tell unfound "$shtest_number" "$2" "${3-}" || : ;; esac
	return "$1"
}

# The last command of a body. After a failure, it asks the runner for the failed link's probe. A timeout must not
# interrupt that question, because its answer would be left for the next one.
shtest_late () {
	set -- "$?" "$shtest_evaluating"
	case $1 in 0) ;; *) shtest_evaluating=''; shtest_catch_up; shtest_ask failing "$1"; shtest_evaluating=$2 ;; esac
	return "$1"
}

# shtest_probe_late STATUS PROBE. The probe is skipped if the directory has changed, because it would read other files.
shtest_probe_late () {
	case ${PWD-} in "$shtest_from") eval "shtest_return $1 || $2" || : ;; esac
}

# shtest_ask_ran STATUS: reports the exit status of the body to the runner, and waits for the answer.
shtest_ask_ran () {
	case $1 in 0) ;; *) shtest_catch_up ;; esac
	shtest_wait=ran
	shtest_ask ran "$shtest_number" "$1"
}
