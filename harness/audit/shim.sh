# Runs in place of a program under test in an experiment. It reports the call and runs the program. If this is the
# call that the runner has chosen, it then exits as if the program had crashed.
#
# runner/audit/shims.ts prepends lines that set shtest_work, shtest_messages, shtest_home, shtest_program,
# shtest_separator and shtest_kind. The kinds are:
#   name      the shim is found in PATH
#   variable  a variable such as $PROG names the shim
#   given     the shim's arguments are a call path and the command to run
# Owns: shtest_real shtest_words shtest_taken shtest_call_path
# shellcheck disable=SC2154,SC2086,SC2123

shtest_call_path=${SHTEST_CALL_PATH-} shtest_real=
case $shtest_kind,${SHTEST_AUDITED-},${PATH-} in
given,*) shtest_call_path=$1 shtest_real=$2; shift 2 ;;
name,,"$shtest_home":*) shtest_real=$shtest_program ;;
*) IFS='' read -r shtest_real <"$shtest_home/.real" ;;
esac
shtest_words=$shtest_program$shtest_separator
case $shtest_kind,$shtest_real,${PATH-} in
given,"$shtest_home"/*) ;;
given,* | name,*,"$shtest_home:$shtest_home":*) shtest_words=$shtest_words${shtest_real##*/} ;;
esac
for shtest_word
do
	shtest_words=$shtest_words$shtest_separator$shtest_word
done

# Restore PATH and the variable for the program.
while case :${PATH-}: in *:"$shtest_home":?*) ;; *) false ;; esac
do
	PATH=${PATH%%"$shtest_home":*}${PATH#*"$shtest_home":}
done
case $shtest_kind in
variable)
	eval "${shtest_program#?}=\$shtest_real"
	set -f
	if test -f "$shtest_real"; then set -- "$shtest_real" "$@"; else set -- $shtest_real "$@"; fi
	;;
*) set -- "$shtest_real" "$@" ;;
esac

# Do not report a call that the program itself makes, or a call of a file that cannot be run.
case ${SHTEST_AUDITED-}:$1 in
t:*) false ;;
*/*) test -f "$1" && test -x "$1" ;;
*) command -v "$1" >/dev/null ;;
esac || exec "$@"
export SHTEST_AUDITED=t

shtest_tell () {
	printf '%s\000' '' "$@" >>"$shtest_messages"
}

# Sets shtest_turn, which is 0 if nothing is to crash, and defines shtest_is_target.
# shellcheck disable=SC1091
. "$shtest_work/target"
case $shtest_turn in 0) shtest_tell called '' "$shtest_call_path" "$shtest_words"; exec "$@" ;; esac
shtest_is_target || exec "$@"

# Each matching call takes the next number by creating a file, so that concurrent calls get different numbers.
set -C
shtest_taken=1
until true 2>/dev/null >"$shtest_work/turn-$shtest_taken"
do
	test $((shtest_taken += 1)) -le "$shtest_turn" || exec "$@"
done
test "$shtest_taken" = "$shtest_turn" || exec "$@"

# With exec, the name cannot be taken for a built-in command of this shell.
(exec "$@")
set -- "$?"
shtest_tell called t "$shtest_call_path" "$shtest_words"
# If the program really crashed, as the test may expect, report a different crash.
case $1 in 139) exit 134 ;; esac
exit 139
