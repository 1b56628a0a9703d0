# Stands before a program under test in an experiment: notes the call, and crashes after it if it is the chosen one.
# runner/audit/bench.ts puts lines before these that set shtest_bench, shtest_home, shtest_program and shtest_way:
# `name` for a shim in PATH, `variable` for one that a variable names, `given` for one given a route and a command.
# Owns: shtest_real shtest_words shtest_taken shtest_route
# shellcheck disable=SC2154,SC2086,SC2123

shtest_route=${SHTEST_ROUTE-} shtest_real=
case $shtest_way,${SHTEST_AUDITED-},${PATH-} in
given,*) shtest_route=$1 shtest_real=$2; shift 2 ;;
name,,"$shtest_home":*) shtest_real=$shtest_program ;;
*) IFS='' read -r shtest_real <"$shtest_home/.real" ;;
esac
shtest_words=$shtest_program$shtest_separator
case $shtest_way,$shtest_real,${PATH-} in
given,"$shtest_home"/*) ;;
given,* | name,*,"$shtest_home:$shtest_home":*) shtest_words=$shtest_words${shtest_real##*/} ;;
esac
for shtest_word
do
	shtest_words=$shtest_words$shtest_separator$shtest_word
done

# The program sees PATH and its variable as they were.
while case :${PATH-}: in *:"$shtest_home":?*) ;; *) false ;; esac
do
	PATH=${PATH%%"$shtest_home":*}${PATH#*"$shtest_home":}
done
case $shtest_way in
variable)
	eval "${shtest_program#?}=\$shtest_real"
	set -f
	if test -f "$shtest_real"; then set -- "$shtest_real" "$@"; else set -- $shtest_real "$@"; fi
	;;
*) set -- "$shtest_real" "$@" ;;
esac

# Neither the program's own calls count, nor one that starts nothing.
case ${SHTEST_AUDITED-}:$1 in
t:*) false ;;
*/*) test -f "$1" && test -x "$1" ;;
*) command -v "$1" >/dev/null ;;
esac || exec "$@"
export SHTEST_AUDITED=t

shtest_tell () {
	printf '%s\000' '' "$@" >>"$shtest_bench/messages"
}

# Sets shtest_turn, which is 0 if nothing is to crash, and defines shtest_fits.
# shellcheck disable=SC1091
. "$shtest_bench/target"
case $shtest_turn in 0) shtest_tell called '' "$shtest_route" "$shtest_words"; exec "$@" ;; esac
shtest_fits || exec "$@"

# Calls that run side by side must not take the same turn.
set -C
shtest_taken=1
until true 2>/dev/null >"$shtest_bench/turn-$shtest_taken"
do
	test $((shtest_taken += 1)) -le "$shtest_turn" || exec "$@"
done
test "$shtest_taken" = "$shtest_turn" || exec "$@"

# Not one of this shell's built-in commands.
(exec "$@")
set -- "$?"
shtest_tell called t "$shtest_route" "$shtest_words"
# A test may be about a crash. Then it has to tell that one from another.
case $1 in 139) exit 134 ;; esac
exit 139
