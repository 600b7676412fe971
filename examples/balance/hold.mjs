// Keeps so many MiB in use.
const held = Buffer.alloc(Number(process.argv[2]) * 2 ** 20, 1);
setInterval(() => held.length, 60_000);
