// Answers a request with a file of dist/, or of another folder of the package.

import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';

/** @type {Record<string, string>} */
const TYPES = { '.html': 'text/html', '.css': 'text/css', '.js': 'text/javascript', '.wasm': 'application/wasm' };

/**
 * @param {string} url
 * @param {import('node:http').ServerResponse} response
 * @param {string} [folder]
 */
export async function serveFile(url, response, folder = 'dist') {
  try {
    // Parsing resolves every `..`, so the path cannot leave the folder.
    const { pathname } = new URL(url, 'http://localhost');
    const file = join(import.meta.dirname, '..', folder, pathname === '/' ? 'index.html' : pathname);
    const content = await readFile(file);
    response.writeHead(200, { 'content-type': TYPES[extname(file)] ?? 'text/plain' }).end(content);
  } catch {
    response.writeHead(404).end('not found');
  }
}
