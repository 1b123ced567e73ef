// The names of the options that each kind of call takes, and the checks of its arguments.

const MOST_VARIABLES = 2 ** 31 - 1;
const MOST_GROUPS = 2 ** 22;

export const LIMITS = ['seconds', 'megabytes'];
export const SETTINGS = ['preset', 'set'];
export const QUERY = [...LIMITS, 'assume', 'constrain', 'conflicts', 'propagator'];
export const SHAPE = [...LIMITS, 'cut', 'tree'];
export const INTERPOLATION = [...SHAPE, ...SETTINGS, 'system', 'effort', 'minimize'];

/**
 * A misspelt `assume` would otherwise ask another question than was meant.
 * @param {object} options
 * @param {string[]} names
 * @returns {object}
 */
export function only(options, names) {
  if (Object.prototype.toString.call(options) !== '[object Object]' && !isEmptyArray(options)) {
    throw new TypeError(`options must be an object, with fields such as ${names.join(', ')}`);
  }
  const stray = Object.keys(options).find((name) => !names.includes(name));
  if (stray !== undefined) throw new Error(`there is no option \`${stray}\` here, only ${names.join(', ')}`);
  return options;
}

/** @type {(lit: number) => number} */
export function literalOf(lit) {
  if (Number.isInteger(lit) && lit !== 0 && Math.abs(lit) <= MOST_VARIABLES) return lit;
  throw new Error(`${String(lit)} is not a literal: use a non-zero whole number of 31 bits`);
}

/** @type {(clause: Iterable<number>) => number[]} */
export function clauseOf(clause) {
  if (typeof clause === 'object' && clause !== null && Symbol.iterator in clause) return [...clause].map(literalOf);
  throw new TypeError(`${String(clause)} is not a clause: use an array of literals`);
}

/** @type {(group: number) => number} */
export function groupOf(group) {
  if (Number.isInteger(group) && group >= 1 && group <= MOST_GROUPS) return group;
  throw new Error(`${String(group)} is not a group: use a whole number from 1 to ${MOST_GROUPS}`);
}

/**
 * @param {unknown} value
 * @returns {boolean}
 */
function isEmptyArray(value) {
  return Array.isArray(value) && value.length === 0;
}
