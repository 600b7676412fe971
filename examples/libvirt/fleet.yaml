# A database and three web servers as QEMU/KVM guests. docs/libvirt.md says how to prepare the hosts.
#
#   sf apply
#   sf apply --drain h1
name: shop

providers:
  kvm:
    type: libvirt
    settings:
      migration: { timeout: 10m, autoConverge: true }

hosts:
  h1: { overcommit: { cpu: 4 }, reserve: { memory: 2GiB }, settings: { uri: 'qemu+ssh://root@h1.invalid/system' } }
  h2: { overcommit: { cpu: 4 }, reserve: { memory: 2GiB }, settings: { uri: 'qemu+ssh://root@h2.invalid/system' } }
  h3: { overcommit: { cpu: 4 }, reserve: { memory: 2GiB }, settings: { uri: 'qemu+ssh://root@h3.invalid/system' } }

vms:
  db:
    cpu: 2
    memory: 2GiB
    protect: true
    settings:
      image: base.qcow2
      disk: 40GiB
      bridge: br0
      maxMemory: 4GiB # it can grow this far without a restart
      devices:
        - <watchdog model='i6300esb' action='reset'/>
      cloudInit:
        userData: |
          #cloud-config
          packages: [qemu-guest-agent, postgresql]
          runcmd: [[systemctl, start, qemu-guest-agent]]
  web:
    count: 3
    cpu: 1
    memory: 512MiB
    dependsOn: [db]
    settings:
      image: base.qcow2
      disk: 10GiB
      bridge: br0
      cloudInit:
        userData: |
          #cloud-config
          packages: [qemu-guest-agent, nginx]
          runcmd: [[systemctl, start, qemu-guest-agent]]

rules:
  web-apart: { type: spread, vms: [web], priority: high } # gives way while a host is drained
