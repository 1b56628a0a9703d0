# Prints one failure record, which runner/script/explain/failure-log.ts parses. shtest_failed sources this file in a
# subshell, with its own arguments. It does not talk to the runner, because other jobs may be failing at the same time.
# Owns: shtest_id shtest_in shtest_top shtest_of
# shellcheck disable=SC2154,SC2034

set +aeuxv
case $shtest_family in
mksh) shtest_put () { command print -rN -- "$@"; } ;;
*) shtest_put () { command printf '%s\000' "$@"; } ;;
esac

case $4 in [0-9]*) shtest_depth=$4 ;; esac
shtest_put '' shtest-record "$2" "$3" "$5" "$shtest_depth"
shtest_id=$3 shtest_at=0
shift 5
while case $((shtest_at > shtest_depth)) in 1) break ;; esac
do
	shtest_at=$((shtest_at + 1))
	eval "shtest_top=\$shtest_frame_id$shtest_at shtest_in=\$shtest_frame_in$shtest_at shtest_of=\$shtest_frame_of$shtest_at"
	shtest_put "$shtest_top" "$shtest_of"
done
# The last frame is the command's own, if it has one. A function may have left the directory that it was called in.
case $shtest_top,$shtest_in in
"$shtest_id,$PWD") shtest_in=. ;;
"$shtest_id",*) ;;
*) shtest_in=. ;;
esac

shtest_at=0
while case $#,$1 in 0,* | *,"$shtest_gap") break ;; esac
do
	case $1 in /*) shtest_file=$1 ;; *) shtest_file=$shtest_in/$1 ;; esac
	case $shtest_at,$1 in
	6,* | *,/dev/std* | *,/dev/fd/* | *,/proc/*) ;;
	*)
		if command [ -f "$shtest_file" ]
		then
			shtest_at=$((shtest_at + 1))
			shtest_put '' shtest-file "$1"
			command -p head -c 65537 "$shtest_file" || shtest_put '' shtest-lost
		fi
		;;
	esac
	shift
done
shtest_put '' shtest-words "$@" '' shtest-environment
# The script's secret-looking variables are added, since they may be local or not exported.
eval "command -p env -0 ${shtest_secrets-}" || command -p env -0 || command -p env || shtest_put '' shtest-lost
shtest_put '' shtest-end
