// The web tier. It takes a free port on loopback, and writes its address to its log and to `url` in its VM's folder.
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';

const { SF_VM, SF_HOST, SF_VM_DIR } = process.env;

const server = createServer((_, response) => {
  response.setHeader('content-type', 'text/plain; charset=utf-8');
  response.end(`Hello from ${SF_VM} on ${SF_HOST}\n`);
});

server.listen(0, '127.0.0.1', () => {
  const url = `http://127.0.0.1:${server.address().port}/`;
  writeFileSync(join(SF_VM_DIR, 'url'), `${url}\n`);
  console.log(`listening on ${url}`);
});
