// Makes the package's two entry points, lib/drupe.mjs and lib/drupe.cjs.
//
// Each holds the WebAssembly module, and loads it without `await`. So `require` can load it, and a
// user's bundler needs no settings and has no file to copy.

import { resolve } from 'node:path';

import { build } from 'esbuild';

const lib = resolve(import.meta.dirname, '../lib');

/** @type {import('esbuild').Plugin} */
const inlineModule = {
  name: 'inline-module',
  setup(bundler) {
    bundler.onLoad({ filter: /[/\\]module\.js$/ }, () => ({
      contents: "import bytes from './drupe.wasm'; export const compiled = new WebAssembly.Module(bytes);",
    }));
  },
};

for (const [format, name] of /** @type {const} */ ([['esm', 'drupe.mjs'], ['cjs', 'drupe.cjs']])) {
  await build({
    absWorkingDir: lib,
    entryPoints: ['index.js'],
    outfile: name,
    format,
    bundle: true,
    target: 'es2022',
    loader: { '.wasm': 'binary' },
    plugins: [inlineModule],
  });
}
