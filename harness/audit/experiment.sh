# Runs the open test in a subshell, while a copy stands in for the trash directory. See runner/audit.
# Owns: shtest_bench shtest_found shtest_older shtest_rest shtest_value_of_*, and in the subshell shtest_attached
# shellcheck disable=SC2154,SC2034,SC2317,SC2016,SC3028,SC3045

# shtest_experiment DIRECTORY SET_UP BODY: fails so as to be followed by another answer.
shtest_experiment () {
	(shtest_try "$@") </dev/null >/dev/null 2>&1 3>&1 4>&1 5>&1 6<&0 7>&1
	return 1
}

shtest_try () {
	shtest_bench=$1 shtest_marked=$3
	shtest_isolate
	eval "$2" || exit

	# The shell is still in the real directory, wherever that has gone. ksh93 stays there if told to go to $PWD.
	set -- "$PWD" "${OLDPWD-unset}"
	command cd / && command cd "$1" || exit
	shtest_restore OLDPWD "$2"

	trap 'shtest_tell signal TERM; shtest_tidy; exit 1' INT TERM HUP
	shtest_perform success
	shtest_testing=
	shtest_tidy
	exit
}

# The test is to take this subshell for the script's own, while the runner hears nothing until it has ended.
shtest_isolate () {
	shtest_channel=$shtest_bench shtest_attached='' test_atexit_cleanup=: final_cleanup=:
	shtest_tell () { command printf '%s\000' '' "$@" >>"$shtest_bench/messages"; }
	shtest_ask () { shtest_tell "$@"; }
	case $shtest_family in
	bash) BASH_SUBSHELL=$((BASH_SUBSHELL - 1)); export -f shtest_detour shtest_detour_job shtest_reroute ;;
	ksh93) ulimit -S -c "$(ulimit -S -c)" ;; # Only this makes its subshell a process, which can be ended.
	esac
	export SHTEST_ROUTE=
	unset SHTEST_AUDITED
	# The built-in library's helpers run their commands by way of this.
	shtest_call () { shtest_detour "$@"; }
	# The blank keeps the word after it open to the script's own aliases.
	alias shtest_detour='shtest_detour '
}

shtest_is_function () {
	LC_ALL=C command -V "$1" >|"$shtest_bench/found" || return 1
	command read -r shtest_found <"$shtest_bench/found"
	case ${shtest_found#"$1"} in *' function'*) ;; *) return 1 ;; esac
}

# shtest_spare ID...: the real run will need these processes.
shtest_spare () {
	shtest_older=" $* "
	shtest_is_function kill || kill () {
		for shtest_word
		do
			case $1,$shtest_older in -0,*) ;; *" ${shtest_word#-} "*) shtest_tell signal kill; return 1 ;; esac
		done
		command kill "$@"
	}
}

# shtest_shim_name DIRECTORY NAME: if the program is in PATH, puts the shim first, and tells it where the program is.
shtest_shim_name () {
	shtest_rest=${PATH-}:
	while case $shtest_rest in '') return 0 ;; esac
	do
		shtest_found=${shtest_rest%%:*} shtest_rest=${shtest_rest#*:}
		shtest_found=${shtest_found:-.}/$2
		command [ -f "$shtest_found" ] && command [ -x "$shtest_found" ] && break
	done
	command printf '%s' "$shtest_found" >|"$1/.real"
	PATH=$1:$PATH
}

# shtest_shim_variable SHIM NAME VALUE: has the variable name the shim, if it names a program.
shtest_shim_variable () {
	case $3 in '') return 0 ;; esac
	! shtest_is_function "${3%% *}" || return 0
	command printf '%s' "$3" >|"${1%/*}/.real"
	eval "shtest_value_of_$2=\$3 $2=\$1"
}
