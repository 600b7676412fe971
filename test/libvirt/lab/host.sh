# One libvirt host: its files, its start, and its cable to the hub.

uri_of() { echo "qemu+unix:///system?socket=$DIR/$1/run/libvirt/libvirt-sock"; }

host_is_ready() {
  [[ $(virsh --quiet --connect "$(uri_of "$1")" 'pool-list --name; net-list --name' | sort | xargs) == 'default lab shared' ]]
}

# autostart FOLDER NAME <XML
autostart() {
  mkdir -p "$1/autostart"
  cat >"$1/$2.xml"
  ln -s "../$2.xml" "$1/autostart/$2.xml"
}

write_host_files() {
  local i=$1 home=$DIR/h$1 peer
  mkdir -p "$home"/{etc,dev,lib/images,log/qemu,cache}
  {
    echo "127.0.0.1 localhost"
    for ((peer = 1; peer <= MAX_HOSTS; peer++)); do echo "$NET.$peer h$peer"; done
  } >"$home/hosts"
  cat >"$home/etc/libvirtd.conf" <<END
host_uuid = "5f1ab000-0000-4000-8000-00000000000$i"
auth_unix_ro = "none"
auth_unix_rw = "none"
unix_sock_ro_perms = "0700"
unix_sock_rw_perms = "0700"
END
  cat >"$home/etc/qemu.conf" <<END
user = "root"
group = "root"
security_driver = "none"
dynamic_ownership = 0
remember_owner = 0
cgroup_controllers = []
namespaces = []
stdio_handler = "file"
END
  autostart "$home/etc/storage" default <<END
<pool type='dir'><name>default</name><target><path>/var/lib/libvirt/images</path></target></pool>
END
  autostart "$home/etc/storage" shared <<END
<pool type='dir'><name>shared</name><target><path>$DIR/shared</path></target></pool>
END
  # An open network is the one kind with DHCP for which libvirt writes no firewall rules.
  autostart "$home/etc/qemu/networks" lab <<END
<network xmlns:dnsmasq='http://libvirt.org/schemas/network/dnsmasq/1.0'>
  <name>lab</name>
  <forward mode='open'/>
  <bridge name='virbr0' stp='off'/>
  <dns enable='no'/>
  <ip address='10.78.0.1' prefix='24'><dhcp><range start='10.78.0.$((i * 20))' end='10.78.0.$((i * 20 + 19))'/></dhcp></ip>
  <dnsmasq:options><dnsmasq:option value='no-ping'/></dnsmasq:options>
</network>
END
}

start_host() {
  local i=$1 node=h$1 home=$DIR/h$1
  [[ -d $home ]] || write_host_files "$i"
  rm -rf "$home/run"
  mkdir -p "$home/run/sshd"
  chmod 755 "$home/run/sshd"
  start_node "$node"
  in_net hub ip link del "$node" 2>/dev/null || true # left by a crash
  in_net hub ip link add "$node" type veth peer name eth0 netns "$(pid_of "$node")"
  in_net hub ip link set "$node" master br0 up
  in_net "$node" ip link add br0 address "02:00:00:00:00:0$i" type bridge
  in_net "$node" ip link set eth0 master br0 up
  in_net "$node" ip addr add "$NET.$i/24" dev br0
  in_net "$node" ip link set br0 up
}

# A /dev with only what a host needs. It has no kvm, so guests are emulated wherever the lab runs.
cover_devices() {
  local dev=$1 name
  mount -t tmpfs -o mode=755 dev "$dev"
  mkdir "$dev"/{net,pts,shm}
  for name in null zero full random urandom tty net/tun; do
    touch "$dev/$name"
    mount --bind "/dev/$name" "$dev/$name"
  done
  mount -t devpts -o newinstance,ptmxmode=666 devpts "$dev/pts"
  ln -s pts/ptmx "$dev/ptmx"
  ln -s /proc/self/fd "$dev/fd"
  mount --rbind "$dev" /dev
}

boot_host() {
  local home=$DIR/$1
  mount -t proc proc /proc
  mount -t sysfs sysfs /sys # shows this host's interfaces, and none of the machine's cgroups
  cover_devices "$home/dev"
  hostname "$1"
  mount --bind "$home/hosts" /etc/hosts
  mount --bind "$home/run" /run
  mount --bind "$home/etc" /etc/libvirt
  mount --bind "$home/lib" /var/lib/libvirt
  mount --bind "$home/log" /var/log/libvirt
  mount --bind "$home/cache" /var/cache/libvirt
  touch /run/libvirt-lab-host
  export PATH=$DIR/bin:$PATH # a peer-to-peer migration runs ssh from here
  /usr/sbin/sshd -D -e -f "$DIR/ssh/sshd_config" &
  libvirtd &
}
