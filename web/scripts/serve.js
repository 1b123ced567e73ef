// Serves dist/ to this machine only, on port 8080 or on PORT.

import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';

/** @type {Record<string, string>} */
const TYPES = {
  '.html': 'text/html',
  '.css': 'text/css',
  '.js': 'text/javascript',
  '.wasm': 'application/wasm',
  '.svg': 'image/svg+xml',
};
const dist = join(import.meta.dirname, '../dist');

const server = createServer(async (request, response) => {
  try {
    // Parsing resolves every `..`, so the path cannot leave the folder.
    const { pathname } = new URL(request.url ?? '/', 'http://localhost');
    const file = join(dist, pathname === '/' ? 'index.html' : pathname);
    const content = await readFile(file);
    response.writeHead(200, { 'content-type': TYPES[extname(file)] ?? 'text/plain' }).end(content);
  } catch {
    response.writeHead(404).end('not found');
  }
});
server.on('error', (error) => {
  console.error(`${error.message}. Set PORT to a free port.`);
  process.exit(1);
});
server.listen(Number(process.env.PORT ?? 8080), '127.0.0.1', () => {
  const { port } = /** @type {import('node:net').AddressInfo} */ (server.address());
  console.log(`The playground is at http://127.0.0.1:${port}/`);
});
