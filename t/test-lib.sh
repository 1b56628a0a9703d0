#!/bin/sh
# shtest-stub
#
# The stub that `shtest init` writes, pointed at this checkout's own build.

: "${SHTEST:=$(dirname -- "$0")/../dist/shtest.cjs}"
. "$(dirname -- "$0")/../harness/init/test-lib.sh"
