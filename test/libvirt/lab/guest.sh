# Builds the guest: Debian's cloud kernel, and an initrd with BusyBox and guest-init.sh.

KERNEL=${XDG_CACHE_HOME:-$HOME/.cache}/smartfrog/lab-kernel
# In the order in which they load. One that the kernel has built in is passed over.
MODULES=(virtio_ring virtio virtio_pci_modern_dev virtio_pci_legacy_dev virtio_pci virtio_blk virtio_balloon
  rng-core virtio-rng failover net_failover virtio_net cdrom isofs nls_ascii nls_utf8 button evdev)

# Unpacks the package into the cache. Nothing is installed.
fetch_kernel() {
  local package work
  package=$(apt-cache depends linux-image-cloud-amd64 2>/dev/null | awk '$1 == "Depends:" && !n++ { print $2 }') || true
  [[ -n $package ]] || die "apt does not know linux-image-cloud-amd64. Run: apt-get update"
  mkdir -p "$(dirname "$KERNEL")"
  work=$(mktemp -d "$KERNEL.XXXXXX")
  (cd "$work" && apt-get download "$package" >log 2>&1) || die "cannot download $package: see $work/log"
  dpkg-deb --extract "$work"/*.deb "$work/unpacked"
  mv --no-target-directory "$work/unpacked" "$KERNEL"
  rm -rf "$work"
}

build_guest() {
  local root=$DIR/guest/root module
  [[ -d $KERNEL ]] || fetch_kernel
  rm -rf "$DIR/guest"
  mkdir -p "$root"/{bin,dev,etc,proc,sys,lib,mnt}
  cp "$KERNEL"/boot/vmlinuz-* "$DIR/guest/vmlinuz"
  cp "$(command -v busybox)" "$root/bin/"
  for module in "${MODULES[@]}"; do find "$KERNEL" -name "$module.ko*" -exec cp {} "$root/lib/" \; -printf '%f\n'; done >"$root/etc/modules"
  install "$PARTS/guest-init.sh" "$root/init"
  (cd "$root" && find . | busybox cpio -o -H newc 2>/dev/null) >"$DIR/guest/initrd"
  rm -rf "$root"
}
