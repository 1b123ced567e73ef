// Makes the package's two entry points, lib/drupe.mjs and lib/drupe.cjs.
//
// Each holds the WebAssembly module, and loads it without `await`. So `require` can load it, and a
// user's bundler needs no settings and has no file to copy. Each part is inside a function, which
// that bundler drops if the user's code cannot call it.

import { resolve } from 'node:path';

import { build } from 'esbuild';

/** @type {(text: string) => WebAssembly.Module} */
function fromBase64(text) {
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let index = 0; index < bytes.length; index += 1) bytes[index] = characters.charCodeAt(index);
  return new WebAssembly.Module(bytes);
}

/** @type {(bytes: Uint8Array) => string} */
const inlined = (bytes) => `fromBase64('${Buffer.from(bytes).toString('base64')}')`;

/** @type {(main: Uint8Array, parts: Record<string, Uint8Array>) => Promise<void>} */
export async function bundle(main, parts) {
  const contents = [
    fromBase64,
    `export const compiled = ${inlined(main)};`,
    ...Object.entries(parts).map(([name, bytes]) => `export const ${name}Part = () => ${inlined(bytes)};`),
  ].join('\n');
  for (const [format, outfile] of /** @type {const} */ ([['esm', 'drupe.mjs'], ['cjs', 'drupe.cjs']])) {
    await build({
      absWorkingDir: resolve(import.meta.dirname, '../lib'),
      entryPoints: ['index.js'],
      outfile,
      format,
      bundle: true,
      target: 'es2022',
      plugins: [{ name: 'inline-module', setup: (bundler) => bundler.onLoad({ filter: /[/\\]module\.js$/ }, () => ({ contents })) }],
    });
  }
}
