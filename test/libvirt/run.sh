#!/usr/bin/env bash
# Runs this folder's tests on a lab of three hosts, and takes the lab down however they end. Arguments go to vitest.
set -euo pipefail
cd "$(dirname "$0")/../.."

lab() { bash test/libvirt/lab.sh "$1" "$SF_LAB" "${@:2}"; }

take_down() {
  trap '' INT TERM HUP
  [[ -z $(jobs -pr) ]] || kill "$tests"
  wait
  lab down
  rm -rf "$SF_LAB"
}

# Not under TMPDIR, which may be too long for the paths of sockets.
SF_LAB=$(mktemp -d /tmp/sf-lab.XXXXXX)
export SF_LAB
trap take_down EXIT
trap 'exit 130' INT TERM HUP

lab guest
lab up 3 >/dev/null
# In the background, since bash would hold a signal back until the tests have ended.
node node_modules/vitest/vitest.mjs run --config test/libvirt/vitest.config.js "$@" &
tests=$!
wait "$tests"
