// Serves dist/ to this machine only, on port 8080 or on PORT.

import { createServer } from 'node:http';

import { serveFile } from './files.js';

const server = createServer((request, response) => serveFile(request.url ?? '/', response));
server.on('error', (error) => {
  console.error(`${error.message}. Set PORT to a free port.`);
  process.exit(1);
});
server.listen(Number(process.env.PORT ?? 8080), '127.0.0.1', () => {
  const { port } = /** @type {import('node:net').AddressInfo} */ (server.address());
  console.log(`The playground is at http://127.0.0.1:${port}/`);
});
