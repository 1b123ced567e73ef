// The calls for teaching.

import { call } from './bridge.js';
import { explainPart } from './module.js';
import { INTERPOLATION, SHAPE, only } from './options.js';

/** @typedef {import('./story.js').ExplainOptions} ExplainOptions */
/** @typedef {import('./story.js').Story} Story */

/**
 * Records each step of the pipeline. It throws if a limit is reached.
 * @param {import('./types.js').File} clauses GCNF, or lines such as `A: p !q`.
 * @param {ExplainOptions} [options]
 * @returns {Story}
 */
export function explain(clauses, options = {}) {
  return call('explain', only(options, [...INTERPOLATION, 'proof']), clauses, explainPart);
}

/**
 * Judges someone's interpolants. It throws if a limit is reached.
 * @param {import('./types.js').File} clauses As for {@link explain}.
 * @param {string} formulas One a line, such as `p & (q | !r)`.
 * @param {import('./types.js').Shape & import('./types.js').Limits} [options]
 * @returns {string | null} What is wrong, or null if they are right.
 */
export function judge(clauses, formulas, options = {}) {
  return call('judge', { ...only(options, SHAPE), formulas }, clauses, explainPart);
}
