# Builds an audit's sandbox, inside the namespaces that unshare has made. runner/audit/sandbox/ writes the script that
# calls these functions. A failure ends the shell, so that no test runs in a sandbox that is only partly built.
#
# The sandbox is assembled in a tmpfs, which is mounted over /sys because nothing there is needed:
#   layer/  receives everything that is written in the sandbox; it has the same paths as the real root
#   work/   the work directories of the overlays
#   root/   the new root: layer/, with an overlay on each directory that has no mount point below it
# Owns: shtest_stage shtest_path

shtest_stage=/sys

shtest_mount () {
	mount --no-mtab --no-canonicalize --internal-only "$@"
}

shtest_make_stage () {
	shtest_mount -t tmpfs -o mode=755 shtest "$shtest_stage" || exit
}

# shtest_mount_all TABLE: mounts the entries of a table in the format of fstab, all in one process.
shtest_mount_all () {
	printf '%s' "$1" >"$shtest_stage/fstab" &&
	shtest_mount --all --fstab "$shtest_stage/fstab"
}

# shtest_mount_overlays TABLE DIRECTORY...: mounts the overlays in the table. A directory that overlayfs refuses, as on
# FAT, becomes read-only.
shtest_mount_overlays () {
	shtest_mount_all "$1" 2>"$shtest_stage/errors"
	# The status is 64 if some of the mounts failed, and 32 if all did.
	case $? in
	0) return ;;
	64) shift ;;
	*) cat "$shtest_stage/errors" >&2; exit 1 ;;
	esac
	for shtest_path
	do
		mountpoint -q "$shtest_stage/root$shtest_path" || shtest_bind_read_only "$shtest_path"
	done
}

# shtest_bind_read_only PATH: shows a real file or directory in the sandbox. If that fails, the path stays empty.
shtest_bind_read_only () {
	shtest_mount --bind "$1" "$shtest_stage/root$1" 2>/dev/null || return 0
	shtest_mount -o remount,bind,ro "$shtest_stage/root$1" || umount --no-mtab "$shtest_stage/root$1" || exit
}

# Starts the loopback interface, makes the kernel's settings read-only, and switches to the new root.
shtest_enter_root () {
	cd "$shtest_stage/root" || exit
	if shtest_mount -t sysfs sysfs sys 2>/dev/null
	then
		# 9 is IFF_UP | IFF_LOOPBACK. This works without iproute2.
		echo 9 >sys/class/net/lo/flags &&
		shtest_mount -o remount,bind,ro "$PWD/sys"
	else
		ip link set lo up
	fi &&
	pivot_root . . &&
	umount --no-mtab --lazy --no-canonicalize . || exit
}
