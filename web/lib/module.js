// Loads the WebAssembly module from the file beside this one. The package's bundles hold the
// module themselves, and `scripts/bundle.js` gives them another version of this file.

/** @returns {Promise<BufferSource>} */
async function readModule() {
  const url = new URL('drupe.wasm', import.meta.url);
  // Unlike an import, this is of no concern to a bundler.
  const files = globalThis.process?.getBuiltinModule?.('node:fs');
  if (files && url.protocol === 'file:') return files.readFileSync(url);
  const response = await fetch(url);
  if (!response.ok) throw new Error(`cannot load ${url}: ${response.statusText}`);
  return response.arrayBuffer();
}

export const compiled = await WebAssembly.compile(await readModule());
