# All four VMs have the same size, but two of them use far more of it. They start on one host, and one of them moves.
#
#   sf daemon --interval 2s
#   sf destroy
name: balance
strategy: pack
hosts:
  h: { count: 2, cpu: 4, memory: 1GiB }
vms:
  cache: { count: 2, cpu: 1, memory: 256MiB, settings: { command: [node, hold.mjs, '160'] } }
  cron: { count: 2, cpu: 1, memory: 256MiB, settings: { command: [node, hold.mjs, '1'] } }
policies:
  even: { type: balance, resource: memory, threshold: 35, minGain: 10, sustain: 2s }
