#!/usr/bin/env bash
# The `exec` program for hypervisor.js. It is in bash since that starts twenty times as fast as Node.
IFS= read -r request
[ -n "$request" ] || exit 1
exec 3<>"/dev/tcp/127.0.0.1/$1" || exit 1
printf '%s %s %s\n' $$ $PPID "$request" >&3
read -r status <&3 || exit 1
if [ "$status" = 0 ]; then cat <&3; else cat <&3 >&2; fi
exit "$status"
