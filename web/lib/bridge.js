// Loads the WebAssembly module, and passes calls to it. `src/lib.rs` is the other end.

/**
 * @typedef {object} Exports
 * @property {WebAssembly.Memory} memory
 * @property {(length: number) => number} mailbox
 * @property {(jsonLength: number) => number} call
 */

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

const module = await WebAssembly.compile(await readModule());
const imports = { host: { milliseconds: () => performance.now() } };
let instance = await WebAssembly.instantiate(module, imports);
let restarts = 0;

/** Handles are only good while this stays the same. @returns {number} */
export function generation() {
  return restarts;
}

/**
 * @param {string} name
 * @param {object} fields
 * @param {string | Uint8Array} [file]
 * @returns {any}
 */
export function call(name, fields, file = '') {
  if (typeof file !== 'string' && !(file instanceof Uint8Array)) {
    throw new TypeError('a file must be a string or a Uint8Array');
  }
  const json = new TextEncoder().encode(JSON.stringify({ ...fields, call: name }));
  const bytes = typeof file === 'string' ? new TextEncoder().encode(file) : file;
  const reply = JSON.parse(new TextDecoder().decode(exchange(json, bytes)));
  if ('error' in reply) throw new Error(reply.error);
  return reply.value;
}

/**
 * @param {Uint8Array} json
 * @param {Uint8Array} bytes
 * @returns {Uint8Array}
 */
function exchange(json, bytes) {
  const wasm = /** @type {Exports} */ (/** @type {unknown} */ (instance.exports));
  /** @type {(length: number) => Uint8Array} */
  const mailbox = (length) => {
    // This may grow the memory, so the buffer is taken afterwards.
    const address = wasm.mailbox(length) >>> 0;
    return new Uint8Array(wasm.memory.buffer, address, length);
  };
  try {
    const message = mailbox(json.length + bytes.length);
    message.set(json);
    message.set(bytes, json.length);
    return mailbox(wasm.call(json.length) >>> 0);
  } catch (cause) {
    instance = new WebAssembly.Instance(module, imports);
    restarts += 1;
    throw new Error('drupe ran out of memory or failed; it has restarted without its solvers', { cause });
  }
}
