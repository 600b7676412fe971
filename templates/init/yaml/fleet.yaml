# `sf plan` shows what it takes to make this true, and `sf apply` does it.
# With no `providers`, the hosts are folders in .sf-hosts, and a VM's `command` is a process on this machine.
name: starter

hosts:
  h1: { cpu: 8, memory: 32GiB, labels: { rack: a } }
  h2: { cpu: 8, memory: 32GiB, labels: { rack: a } }
  h3: { cpu: 8, memory: 32GiB, labels: { rack: b } }

vms:
  db:
    cpu: 4
    memory: 16GiB
  web: # web0 and web1
    count: 2
    cpu: 2
    memory: 4GiB
    dependsOn: [db]
    settings:
      command: [tail, -f, /dev/null] # put your own program here

rules:
  web-apart: { type: spread, vms: [web], across: rack, priority: high }
