# A node is the hub or a host: a set of namespaces. Ending its first process ends all that ran in it.

# A pid file also holds the process's start time, so that a stale one never names another process.
started_at() { awk '{ sub(/.*\) /, ""); if ($1 != "Z") print $20 }' "/proc/$1/stat" 2>/dev/null; }

pid_of() {
  local pid since
  [[ -f $DIR/$1/pid ]] && read -r pid since <"$DIR/$1/pid" &&
    [[ -n $since && $(started_at "$pid") == "$since" ]] && echo "$pid"
}

is_gone() { ! pid_of "$1"; }

# in_net NODE COMMAND...
in_net() { nsenter --target "$(pid_of "$1")" --net "${@:2}"; }

start_node() {
  rm -f "$DIR/$1"/{pid,booted}
  setsid --fork unshare --net --mount --propagation private --uts --ipc --pid --fork \
    bash "$SELF" _node "$DIR" "$1" </dev/null >"$DIR/$1/init.log" 2>&1 9>&-
  await 20 test -e "$DIR/$1/booted" || die "$1 did not start: $(cat "$DIR/$1/init.log")"
}

stop_node() {
  local pid
  pid=$(pid_of "$1") || return 0
  kill -KILL "$pid"
  await 30 is_gone "$1" || die "$1 (pid $pid) did not end"
}

stop_all_nodes() {
  local file
  for file in "$DIR"/{h[1-9],hub}/pid; do
    [[ ! -f $file ]] || stop_node "$(basename "$(dirname "$file")")"
  done
}

# Process 1 of a node.
run_node() {
  local node=$1 pid
  (($$ == 1)) || die "_node is internal" # outside a node, its mounts would cover the machine's
  ! grep -q ' shared:' /proc/self/mountinfo || die "mount propagation is not private"
  read -r pid _ </proc/self/stat # /proc is still the machine's, so this is the pid as seen from outside
  echo "$pid $(started_at "$pid")" >"$DIR/$node/pid"
  cd /
  ip link set lo up
  if [[ $node == hub ]]; then boot_hub; else boot_host "$node"; fi
  touch "$DIR/$node/booted"
  sleep infinity &
  wait # also reaps orphans, such as QEMU
}
