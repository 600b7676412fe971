# A fleet on the program in provider.mjs. Try `sf plan`, then `sf apply`.
name: starter

providers:
  mine:
    type: exec
    settings:
      command: [node, provider.mjs] # any program, in any language
      disruption:
        settings: { image: replace } # a change of any other setting is a restart

hosts:
  h1: { cpu: 8, memory: 32GiB }
  h2: { cpu: 8, memory: 32GiB }

vms:
  web:
    count: 2
    cpu: 2
    memory: 4GiB
    settings: { image: debian-13 }
