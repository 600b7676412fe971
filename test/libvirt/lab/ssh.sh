# Keys and settings for ssh into the hosts, and DIR/bin/ssh, which reaches nothing but the lab.

write_ssh_files() {
  local ssh=$DIR/ssh key i
  rm -rf "$ssh"
  mkdir -p "$ssh" "$DIR/bin"
  for key in host_key client_key; do ssh-keygen -q -t ed25519 -N '' -C lab -f "$ssh/$key"; done
  echo "* $(cat "$ssh/host_key.pub")" >"$ssh/known_hosts"
  cat >"$ssh/sshd_config" <<END
HostKey $ssh/host_key
AuthorizedKeysFile $ssh/client_key.pub
PermitRootLogin prohibit-password
PasswordAuthentication no
KbdInteractiveAuthentication no
StrictModes no
# The default exchange takes far longer.
KexAlgorithms curve25519-sha256
# Keeps the machine's ~/.bashrc out of every connection.
SetEnv HOME=/run/sshd
END
  {
    for ((i = 1; i <= MAX_HOSTS; i++)); do printf 'Host h%d\n  HostName %s.%d\n' "$i" "$NET" "$i"; done
    cat <<END
Host *
  User root
  IdentityFile $ssh/client_key
  IdentitiesOnly yes
  UserKnownHostsFile $ssh/known_hosts
  BatchMode yes
END
  } >"$ssh/ssh_config"
  printf '#!/bin/bash\nexec bash %q _ssh %s "$@"\n' "$SELF" "$DIR" >"$DIR/bin/ssh"
  chmod +x "$DIR/bin/ssh"
}

run_ssh() {
  local hub ssh=(/usr/bin/ssh -F "$DIR/ssh/ssh_config" "$@")
  [[ ! -e /run/libvirt-lab-host ]] || exec "${ssh[@]}"
  hub=$(pid_of hub) || die "the lab is down"
  exec nsenter --target "$hub" --net "${ssh[@]}"
}
