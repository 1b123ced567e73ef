// Answers a request with a file of dist/.

import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';

/** @type {Record<string, string>} */
const TYPES = { '.html': 'text/html', '.css': 'text/css', '.js': 'text/javascript', '.wasm': 'application/wasm' };
const dist = join(import.meta.dirname, '../dist');

/**
 * @param {string} url
 * @param {import('node:http').ServerResponse} response
 */
export async function serveFile(url, response) {
  try {
    // Parsing resolves every `..`, so the path cannot leave the folder.
    const { pathname } = new URL(url, 'http://localhost');
    const file = join(dist, pathname === '/' ? 'index.html' : pathname);
    const content = await readFile(file);
    response.writeHead(200, { 'content-type': TYPES[extname(file)] ?? 'text/plain' }).end(content);
  } catch {
    response.writeHead(404).end('not found');
  }
}
