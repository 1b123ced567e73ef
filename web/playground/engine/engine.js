// Hands jobs to workers, and stops them.

/** @typedef {import('./calls.js').Place} Place */
/** @typedef {import('./calls.js').Results} Results */

/** The end of a job that was stopped, or replaced by the next. */
export class Stopped extends Error {}

/** The module did not arrive. A later job tries again. */
export class NotLoaded extends Error {}

/** Something is wrong with the user's text. */
export class Fault extends Error {
  /** @param {Place & { message: string }} fault */
  constructor({ message, line, columns }) {
    super(message);
    /** @type {Place} */
    this.place = { line, columns };
  }
}

/** @type {Promise<{ module: WebAssembly.Module, script: string }> | null} */
let parts = null;

/** @type {(name: string) => Promise<Response>} */
async function download(name) {
  const response = await fetch(name);
  if (!response.ok) throw new Error(`${name}: ${response.status} ${response.statusText}`);
  return response;
}

/** Both parts stay in memory, so a new worker needs no network. */
async function loadParts() {
  try {
    const [wasm, worker] = await Promise.all(['playground.wasm', 'worker.js'].map(download));
    return { module: await WebAssembly.compile(await wasm.arrayBuffer()), script: URL.createObjectURL(await worker.blob()) };
  } catch (error) {
    parts = null;
    throw new NotLoaded(`The solver could not be loaded (${error instanceof Error ? error.message : error}).`);
  }
}

/** @type {Set<Engine>} */
const busy = new Set();

/** It hears `change` when a job starts or ends. */
export const activity = new EventTarget();
export const isBusy = () => busy.size > 0;
export const stopAll = () => busy.forEach((engine) => engine.stop());

/** One worker, with one job at a time. */
export class Engine {
  /** @type {Worker | null} */
  #worker = null;
  /** @type {((reason: Error) => void) | null} */
  #abort = null;

  /** A running module cannot be asked to stop, so its worker is ended. */
  stop() {
    if (this.#abort) this.#end(new Stopped());
  }

  /** @param {Error} reason */
  #end(reason) {
    this.#worker?.terminate();
    this.#worker = null;
    this.#abort?.(reason);
    this.#setJob(null);
  }

  /** @param {((reason: Error) => void) | null} abort */
  #setJob(abort) {
    this.#abort = abort;
    if (abort) busy.add(this);
    else busy.delete(this);
    activity.dispatchEvent(new Event('change'));
  }

  /**
   * @template {keyof Results} Call
   * @param {Call} call
   * @param {string | Uint8Array} file
   * @param {object} [fields]
   * @returns {Promise<Results[Call]>}
   */
  run(call, file, fields = {}) {
    this.stop();
    return new Promise((resolve, reject) => {
      this.#setJob(reject);
      parts ??= loadParts();
      parts.then(({ module, script }) => {
        if (this.#abort !== reject) return;
        this.#worker ??= new Worker(script);
        this.#worker.onerror = () => this.#end(new NotLoaded('The solver could not be started.'));
        this.#worker.onmessage = (/** @type {MessageEvent<import('./calls.js').Reply>} */ { data }) => {
          if (this.#abort !== reject) return;
          if ('error' in data) return this.#end(new Error(data.error));
          this.#setJob(null);
          if ('fault' in data.value) reject(new Fault(data.value.fault));
          else resolve(data.value.result);
        };
        this.#worker.postMessage({ module, file, fields: { ...fields, call } });
      }).catch((error) => this.#abort === reject && this.#end(error));
    });
  }
}
