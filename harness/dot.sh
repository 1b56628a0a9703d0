# The replacement for the `.` command while intercept.sh intercepts it.
# shellcheck disable=SC2154,SC2034

case $1 in
probe) shtest_dot_takes_arguments=t ;;
ignored) ;;
*)
	shtest_plan_source "$@"
	eval "$shtest_source"
	;;
esac
