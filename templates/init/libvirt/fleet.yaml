# QEMU/KVM guests on hosts of your own. Before `sf plan`:
#   1. Put in each host's URI. `virsh -c URI pool-list` must work here without a question, and show the pool `default`.
#   2. Put a cloud image into that pool on every host, as `base.qcow2`.
#   3. Name your bridge, and add your SSH key.
name: starter

providers:
  kvm: { type: libvirt }

# Each host reports its own CPUs and memory.
hosts:
  h1: { reserve: { memory: 2GiB }, settings: { uri: 'qemu+ssh://root@h1.invalid/system' } }
  h2: { reserve: { memory: 2GiB }, settings: { uri: 'qemu+ssh://root@h2.invalid/system' } }
  h3: { reserve: { memory: 2GiB }, settings: { uri: 'qemu+ssh://root@h3.invalid/system' } }

vms:
  web: # web0 and web1
    count: 2
    cpu: 1
    memory: 1GiB
    settings:
      image: base.qcow2
      disk: 10GiB
      bridge: br0
      cloudInit:
        sshKeys: [] # such as the line in ~/.ssh/id_ed25519.pub, in quotes

rules:
  web-apart: { type: spread, vms: [web] }
