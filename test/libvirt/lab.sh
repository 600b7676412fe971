#!/usr/bin/env bash
# Several real libvirt hosts on one Debian machine. Needs root. Guests are always emulated.
#
#   lab.sh guest DIR      build DIR/guest/{vmlinuz,initrd}; lab/guest-init.sh says what the guest prints
#   lab.sh up DIR N       start those of the hosts h1..hN that do not run, and print a URI for each
#   lab.sh crash DIR I    cut the power of host hI; `up` brings it back with its definitions
#   lab.sh down DIR       end every host and guest, and delete all but DIR/guest
#
# Each host runs libvirtd and sshd in namespaces of its own. Their switch lives in one more, the hub, so the
# machine's network never changes and the lab has no route out. Each host has:
#
#   pool default   /var/lib/libvirt/images, which is DIR/hI/lib/images from outside
#   pool shared    DIR/shared, the same folder on every host
#   network lab    10.78.0.0/24 with DHCP, which reaches only that host
#   bridge br0     10.77.0.0/24, which joins all hosts, with DHCP from the hub
#
# /var/log/libvirt is DIR/hI/log from outside. With DIR/bin first on PATH, qemu+ssh://h1/system works.
set -euo pipefail
export PATH=$PATH:/usr/sbin:/sbin

SELF=$(realpath "${BASH_SOURCE[0]}")
PARTS=$(dirname "$SELF")/lab
NET=10.77.0
MAX_HOSTS=9

die() {
  echo "lab: $*" >&2
  exit 1
}

usage() {
  sed -n '2,7s/^# \?//p' "$SELF" >&2
  exit 2
}

# await SECONDS COMMAND...
await() {
  local end=$((SECONDS + $1))
  shift
  until "$@" >/dev/null 2>&1; do
    ((SECONDS < end)) || return 1
    sleep 0.05
  done
}

source "$PARTS/packages.sh"
source "$PARTS/nodes.sh"
source "$PARTS/ssh.sh"
source "$PARTS/host.sh"
source "$PARTS/guest.sh"

# `down` deletes files, so the lab lives only in a folder that it has marked as its own.
claim_dir() {
  mkdir -p "$DIR"
  [[ -e $DIR/.libvirt-lab || -z $(ls -A "$DIR") ]] || die "$DIR is neither empty nor a lab"
  exec 9>>"$DIR/.libvirt-lab"
  flock 9
}

check_machine() {
  ((EUID == 0)) || die "it must run as root, to make namespaces"
  need_packages
}

start_hub() {
  stop_all_nodes # hosts that lost their hub have no network
  mkdir -p "$DIR"/{hub,shared}
  write_ssh_files
  start_node hub
}

boot_hub() {
  ip link add br0 address 02:00:00:00:00:fe type bridge # or its address changes as hosts come and go
  ip addr add "$NET.254/24" dev br0
  ip link set br0 up
  dnsmasq --no-daemon --conf-file=/dev/null --port=0 --interface=br0 --no-ping --leasefile-ro \
    --dhcp-range="$NET.100,$NET.200" &
}

guest() {
  check_machine
  claim_dir
  build_guest
}

up() {
  local count=$1 i
  [[ $count =~ ^[1-$MAX_HOSTS]$ ]] || die "N must be 1..$MAX_HOSTS"
  ((${#DIR} <= 72)) || die "DIR must have at most 72 characters, since the paths of sockets are limited"
  check_machine
  claim_dir
  pid_of hub >/dev/null || start_hub
  for ((i = 1; i <= count; i++)); do pid_of "h$i" >/dev/null || start_host "$i"; done
  for ((i = 1; i <= count; i++)); do
    await 60 host_is_ready "h$i" || die "h$i did not come up: $(tail -5 "$DIR/h$i/init.log")"
    uri_of "h$i"
  done
}

down() {
  [[ -e $DIR/.libvirt-lab ]] || return 0
  claim_dir
  stop_all_nodes
  rm -rf "${DIR:?}"/{hub,h[1-9],shared,bin,ssh}
}

crash() {
  [[ $1 =~ ^[1-9]$ && -d $DIR/h$1 ]] || die "there is no host h$1"
  claim_dir
  in_net hub ip link set "h$1" down 2>/dev/null || true # first, so that peers hear silence, not a reset
  stop_node "h$1"
}

(($# >= 2)) || usage
DIR=$(realpath -m "$2")
[[ $DIR =~ ^[A-Za-z0-9_./-]+$ ]] || die "DIR may hold only letters, digits and _ . / -"
[[ $DIR != /run/* && $DIR != /dev/* && $DIR != /var/*/libvirt/* ]] || die "the hosts' own mounts would hide DIR"
case $1:$# in
  guest:2) guest ;;
  up:3) up "$3" ;;
  crash:3) crash "$3" ;;
  down:2) down ;;
  _node:3) run_node "$3" ;;
  _ssh:*) run_ssh "${@:3}" ;;
  *) usage ;;
esac
