// Loads the WebAssembly module and its parts from the files beside this one. The package's bundles
// hold those themselves, and `scripts/bundle.js` gives them another version of this file.

// Unlike an import, this is of no concern to a bundler.
const files = import.meta.url.startsWith('file:') ? globalThis.process?.getBuiltinModule?.('node:fs') : undefined;

/** @type {(name: string) => Promise<BufferSource>} */
async function readAhead(name) {
  const url = new URL(name, import.meta.url);
  if (files) return files.readFileSync(url);
  const response = await fetch(url);
  if (!response.ok) throw new Error(`cannot load ${url}: ${response.statusText}`);
  return response.arrayBuffer();
}

/** Every call blocks, so loading a part for its first call must block too. @type {(name: string) => BufferSource} */
function readNow(name) {
  const url = new URL(name, import.meta.url);
  if (files) return files.readFileSync(url);
  const request = new XMLHttpRequest();
  request.open('GET', url, false);
  // A page that waits can only ask for text. In this encoding each character ends in one byte.
  request.overrideMimeType('text/plain; charset=x-user-defined');
  request.send();
  if (request.status !== 200) throw new Error(`cannot load ${url}: ${request.statusText}`);
  return Uint8Array.from(request.responseText, (character) => character.charCodeAt(0));
}

export const compiled = await WebAssembly.compile(await readAhead('drupe.wasm'));

export const checkerPart = () => new WebAssembly.Module(readNow('checker.wasm'));
export const btorPart = () => new WebAssembly.Module(readNow('btor.wasm'));
export const propagatorPart = () => new WebAssembly.Module(readNow('propagator.wasm'));
export const explainPart = () => new WebAssembly.Module(readNow('explain.wasm'));
export const smtPart = () => new WebAssembly.Module(readNow('smt.wasm'));
