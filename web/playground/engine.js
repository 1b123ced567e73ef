// Hands one job at a time to the worker.

/** @typedef {import('../lib/types.js').ExplainOptions} ExplainOptions */
/** @typedef {{ clauses: string } & ({ options: ExplainOptions } | { formulas: string })} Job */

/** The end of a job that was stopped, or replaced by the next. */
export class Stopped extends Error {}

/** @type {Worker | null} */
let worker = null;
/** @type {((reason: Error) => void) | null} */
let abort = null;

/** A running module cannot be asked to stop, so its worker is ended. */
export function stop() {
  if (!abort) return;
  worker?.terminate();
  abort(new Stopped());
  [worker, abort] = [null, null];
}

/** @returns {boolean} */
export function isBusy() {
  return abort !== null;
}

/**
 * @param {Job} job
 * @returns {Promise<any>}
 */
export function run(job) {
  stop();
  return new Promise((resolve, reject) => {
    abort = reject;
    worker ??= new Worker(new URL('worker.js', import.meta.url), { type: 'module' });
    worker.onmessage = ({ data }) => {
      abort = null;
      if ('error' in data) reject(new Error(data.error));
      else resolve(data.value);
    };
    worker.onerror = () => {
      [worker, abort] = [null, null];
      reject(new Error('The solver could not be loaded.'));
    };
    worker.postMessage(job);
  });
}
