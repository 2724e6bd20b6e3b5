#!/bin/sh
# An exec step for mutest: runs `npm test` in the current directory, which is the root of the sandbox.
#
#   mutest --exec node_modules/mutest/scripts/exec/test-current-directory.sh
#
# Exit 0: killed. 1: survived. 3: no verdict. mutest itself enforces MUTATE_TIMEOUT.

if [ -z "$MUTATE_ORIGINAL" ] || [ -z "$MUTATE_CHANGED" ]; then
  echo "Run this script through mutest --exec." >&2
  exit 3
fi

# Without a test script npm fails, and every mutant would pass for killed.
if ! node -e 'process.exit(require("./package.json").scripts?.test ? 0 : 1)'; then
  echo "package.json has no test script." >&2
  exit 3
fi

backup=$(mktemp) && cp "$MUTATE_ORIGINAL" "$backup" || exit 3
trap 'cp "$backup" "$MUTATE_ORIGINAL"; rm -f "$backup"' EXIT
cp "$MUTATE_CHANGED" "$MUTATE_ORIGINAL" || exit 3

# CI=true keeps test runners from watching, and from writing new snapshots.
CI=true npm test
case $? in
  0) exit 1 ;;
  126 | 127) exit 3 ;; # The test runner is not installed.
  *) exit 0 ;;
esac
