# A fleet on the plugin in provider.js. Try `sf plan`, then `sf apply`.
name: starter

providers:
  mine:
    type: ./provider.js # or the name of its npm package, once it is one
    settings: { root: hosts }

hosts:
  h1: { cpu: 8, memory: 32GiB }
  h2: { cpu: 8, memory: 32GiB }

vms:
  web:
    count: 2
    cpu: 2
    memory: 4GiB
    settings: { image: debian-13 }
