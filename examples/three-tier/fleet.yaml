# A shop in three tiers, on six hosts in three racks. fleet.sf says the same in SmartFrog.
name: shop

hosts:
  h1: { cpu: 16, memory: 64GiB, labels: { rack: a, disk: ssd } }
  h2: { cpu: 16, memory: 64GiB, labels: { rack: a } }
  h3: { cpu: 16, memory: 64GiB, labels: { rack: b, disk: ssd } }
  h4: { cpu: 16, memory: 64GiB, labels: { rack: b } }
  h5: { cpu: 16, memory: 64GiB, labels: { rack: c, disk: ssd } }
  h6: { cpu: 16, memory: 64GiB, labels: { rack: c } }

vms:
  db:
    count: 2
    cpu: 8
    memory: 32GiB
  api:
    count: 3
    cpu: 4
    memory: 8GiB
    dependsOn: [db]
  web:
    count: 4
    cpu: 2
    memory: 4GiB
    dependsOn: [api]
    settings:
      command: [node, web.mjs]

rules:
  db-apart: { type: spread, vms: [db], across: rack }
  db-on-ssd: { type: pin, vms: [db], where: { disk: ssd } }
  api-apart: { type: spread, vms: [api], across: rack, priority: high }
  web-apart: { type: spread, vms: [web] }
