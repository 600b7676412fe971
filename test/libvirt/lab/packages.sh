# The Debian packages that the lab needs.

PACKAGES=(libvirt-daemon-system libvirt-clients qemu-system-x86 qemu-utils iproute2 dnsmasq-base openssh-server
  openssh-client busybox-static)

missing_packages() {
  local package
  for package in "${PACKAGES[@]}"; do
    [[ $(dpkg-query --show --showformat '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || echo "$package"
  done
}

need_packages() {
  local missing
  command -v dpkg-query >/dev/null || die "it runs only on Debian, whose kernel package its guest boots"
  mapfile -t missing < <(missing_packages)
  ((${#missing[@]} == 0)) ||
    die "packages are missing. Run: apt-get install --no-install-recommends ${missing[*]}"
}
