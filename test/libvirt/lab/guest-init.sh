#!/bin/busybox sh
# The whole of the lab's guest. Boot it with: console=ttyS0 quiet no_timer_check cryptomgr.notests
# It prints these lines to its serial port:
#
#   tick n=N boot=ID cpus=N mem=KIB disk=BYTES boots=N first=ID image=WORD     four times a second
#   seed hostname=NAME                                                         from vdb, if it is labelled cidata
#   file name=NAME base64=TEXT                                                 for each file on that volume
#   lease address=IP                                                           when DHCP has answered
#   off boot=ID                                                                when the power button is pressed
#
# boots, first and image are read from vda at each tick. A disk may start with the line "WORD 0", to name its image.
# With fill=N on the command line, the first boot fills N MiB of vda with the letter U, from 1 MiB on.
/bin/busybox --install -s /bin
mount -t proc proc /proc
mount -t sysfs sys /sys
mount -t devtmpfs dev /dev
for module in $(cat /etc/modules); do insmod "/lib/$module"; done
read -r boot </proc/sys/kernel/random/boot_id

# The kernel drops its cache of a disk at the last close, so this reads the disk itself.
read_disk() { read -r -n 128 image boots first </dev/vda; }

count_boot() {
  set -- $(head -c 128 /dev/vda | tr -d '\0' | head -1)
  echo "${1:-blank} $((${2:-0} + 1)) ${3:-$boot}" | dd of=/dev/vda conv=fsync 2>/dev/null
  [ -z "$3" ] && [ -n "$fill" ] || return
  head -c 1048576 /dev/zero | tr '\0' U >/filling
  for mib in $(seq "$fill"); do cat /filling; done | dd of=/dev/vda bs=1M seek=1 conv=fsync 2>/dev/null
}

show_seed() {
  # This BusyBox's findfs does not know ISO 9660, so the label is read from its place in the volume descriptor.
  [ "$(dd if=/dev/vdb bs=8 skip=4101 count=4 2>/dev/null | tr -d ' ')" = cidata ] || return
  mount -t iso9660 -o ro /dev/vdb /mnt || return
  hostname "$(sed -n 's/.*local-hostname"\?: *"\?\([^",]*\).*/\1/p' /mnt/meta-data)"
  echo "seed hostname=$(hostname)"
  for file in /mnt/*; do echo "file name=${file#/mnt/} base64=$(base64 -w 0 "$file")"; done
  umount /mnt
}

ask_for_address() {
  cat >/etc/lease <<'END'
#!/bin/sh
[ "$1" = bound ] && ip addr add "$ip/$mask" dev "$interface" && echo "lease address=$ip" >/dev/console
END
  chmod +x /etc/lease
  ip link set eth0 up
  udhcpc -f -i eth0 -T 1 -A 1 -s /etc/lease >/dev/null 2>&1 &
}

heed_power_button() {
  mkdir -p /etc/acpi/PWRF
  printf '#!/bin/sh\necho "off boot=%s" >/dev/console\npoweroff -f\n' "$boot" >/etc/acpi/PWRF/00000080
  chmod +x /etc/acpi/PWRF/00000080
  acpid -f -l /dev/null -p /acpid.pid &
}

[ -b /dev/vda ] && count_boot
heed_power_button
[ -b /dev/vdb ] && show_seed
[ -d /sys/class/net/eth0 ] && ask_for_address

# Starting a program is dear under emulation, so the loop keeps to the shell's own commands.
mkfifo /silence
n=0
while :; do
  n=$((n + 1))
  cpus=1 # cpu0 cannot go offline
  for online in /sys/devices/system/cpu/cpu[1-9]*/online; do
    [ -f "$online" ] && echo 1 >"$online" && cpus=$((cpus + 1))
  done
  read -r _ mem _ </proc/meminfo
  [ -b /dev/vda ] && read -r sectors </sys/block/vda/size && read_disk
  echo "tick n=$n boot=$boot cpus=$cpus mem=$mem disk=$((${sectors:-0} * 512)) boots=$boots first=$first image=$image"
  read -r -t 0.25 _ <>/silence
done
