// The names of the options that each kind of call takes.

export const LIMITS = ['seconds', 'megabytes'];
export const SETTINGS = ['preset', 'set'];
export const QUERY = [...LIMITS, 'assume', 'constrain', 'conflicts'];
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

/**
 * @param {unknown} value
 * @returns {boolean}
 */
function isEmptyArray(value) {
  return Array.isArray(value) && value.length === 0;
}
