// Runs drupe away from the page, so that the page stays alive and can stop it.

/** @param {MessageEvent<import('./engine.js').Job>} event */
async function work({ data: job }) {
  try {
    // The build puts the package beside this file.
    /** @type {typeof import('../lib/index.js')} */
    const { explain, judge } = await import(new URL('lib/index.js', import.meta.url).href);
    postMessage({ value: 'formulas' in job ? judge(job.clauses, job.formulas) : explain(job.clauses, job.options) });
  } catch (error) {
    postMessage({ error: error instanceof Error ? error.message : String(error) });
  }
}

addEventListener('message', work);
