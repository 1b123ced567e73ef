// Passes calls to the WebAssembly module. `src/lib.rs` is the other end.

import { compiled } from './module.js';

/**
 * @typedef {object} Exports
 * @property {WebAssembly.Memory} memory
 * @property {(length: number) => number} mailbox
 * @property {(action: number, number: number) => number} act
 */

/** @typedef {() => WebAssembly.Module} Part Code that only some calls need. `module.js` has them all. */
/** @typedef {(jsonLength: number) => number} Entry */

/** Gets the callbacks of the innermost solve with a propagator. @type {(method: number, address: number, count: number) => number} */
let listener = () => 0;

const imports = { host: { milliseconds: () => performance.now(), hear: /** @type {typeof listener} */ (...words) => listener(...words) } };
let instance = new WebAssembly.Instance(compiled, imports);
let restarts = 0;
/** The parts that have joined the instance, whose memory and functions they use. @type {Map<Part, Entry>} */
const joined = new Map();

/** Handles are only good while this stays the same. @returns {number} */
export function generation() {
  return restarts;
}

/**
 * @param {string} name
 * @param {object} fields
 * @param {string | Uint8Array} [file]
 * @param {Part} [part] The one that answers this call, if the module itself does not.
 * @returns {any}
 */
export function call(name, fields, file = '', part) {
  if (typeof file !== 'string' && !(file instanceof Uint8Array)) {
    throw new TypeError('a file must be a string or a Uint8Array');
  }
  const json = new TextEncoder().encode(JSON.stringify({ ...fields, call: name }, spell));
  const bytes = typeof file === 'string' ? new TextEncoder().encode(file) : file;
  const reply = JSON.parse(new TextDecoder().decode(exchange(entryOf(part), json, bytes)));
  if ('error' in reply) throw new Error(reply.error);
  return reply.value;
}

/**
 * Runs a call that makes callbacks.
 * @template T
 * @param {(method: number, numbers: number[]) => number} hear
 * @param {() => T} run
 * @returns {T}
 */
export function listening(hear, run) {
  const [outer, wasm] = [listener, exported()];
  listener = (method, address, count) => {
    // A callback's own call has failed, so this one has lost its solver, and must not go on.
    if (wasm !== exported()) throw new Error('the module has restarted');
    return hear(method, Array.from(new Int32Array(wasm.memory.buffer, address >>> 0, count)));
  };
  try {
    return run();
  } finally {
    listener = outer;
  }
}

/** Does something for the running callback. @type {Exports['act']} */
export const act = (action, number) => exported().act(action, number);

/** @returns {Exports} */
function exported() {
  return /** @type {Exports} */ (/** @type {unknown} */ (instance.exports));
}

/**
 * JSON would turn a Set, a Map or a typed array into an object, and drop a function. Then an option
 * could be lost in silence.
 * @param {string} name
 * @param {unknown} value
 * @returns {unknown}
 */
function spell(name, value) {
  if (['function', 'symbol', 'bigint'].includes(typeof value)) {
    throw new TypeError(`\`${name}\` cannot be a ${typeof value}`);
  }
  const isIterable = typeof value === 'object' && value !== null && Symbol.iterator in value;
  return isIterable && !Array.isArray(value) ? [.../** @type {Iterable<unknown>} */ (value)] : value;
}

/** @type {(part: Part | undefined) => Entry} */
function entryOf(part) {
  if (!part) return /** @type {Entry} */ (instance.exports.call);
  const entry = joined.get(part) ?? /** @type {Entry} */ (new WebAssembly.Instance(part(), { ...imports, main: instance.exports }).exports.call);
  joined.set(part, entry);
  return entry;
}

/**
 * @param {Entry} entry
 * @param {Uint8Array} json
 * @param {Uint8Array} bytes
 * @returns {Uint8Array}
 */
function exchange(entry, json, bytes) {
  const wasm = exported();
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
    return mailbox(entry(json.length) >>> 0);
  } catch (cause) {
    instance = new WebAssembly.Instance(compiled, imports);
    joined.clear();
    restarts += 1;
    throw new Error('drupe ran out of memory or failed; it has restarted without its solvers', { cause });
  }
}
