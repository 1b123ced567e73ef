// Runs drupe away from the page, so that the page stays alive and can stop it.

/** @typedef {{ memory: WebAssembly.Memory, mailbox: (length: number) => number, call: (length: number) => number }} Exports */

/** @type {Exports | undefined} */
let wasm;

/**
 * The mailbox holds the call's JSON and then its file, and afterwards the reply.
 * @param {import('./calls.js').Job} job
 * @returns {import('./calls.js').Reply}
 */
function answer({ module, fields, file }) {
  const imports = { host: { milliseconds: () => performance.now() } };
  wasm ??= /** @type {Exports} */ (new WebAssembly.Instance(module, imports).exports);
  const json = new TextEncoder().encode(JSON.stringify(fields));
  const bytes = typeof file === 'string' ? new TextEncoder().encode(file) : file;
  const start = wasm.mailbox(json.length + bytes.length) >>> 0;
  new Uint8Array(wasm.memory.buffer).set(json, start);
  new Uint8Array(wasm.memory.buffer).set(bytes, start + json.length);
  const length = wasm.call(json.length) >>> 0;
  const reply = wasm.mailbox(length) >>> 0;
  return JSON.parse(new TextDecoder().decode(new Uint8Array(wasm.memory.buffer, reply, length)));
}

addEventListener('message', ({ data }) => {
  try {
    postMessage(answer(data));
  } catch {
    postMessage({ error: 'drupe ran out of memory, or failed.' });
  }
});
