// The names of the options that each kind of call takes.

export const LIMITS = ['seconds', 'megabytes'];
export const SETTINGS = ['preset', 'set'];
export const QUERY = [...LIMITS, 'assume', 'constrain', 'conflicts'];
export const SHAPE = [...LIMITS, 'cut', 'tree'];
export const INTERPOLATION = [...SHAPE, 'system', 'effort', 'minimize'];

/**
 * A misspelt `assume` would otherwise ask another question than was meant.
 * @param {object} options
 * @param {string[]} names
 * @returns {object}
 */
export function only(options, names) {
  if (typeof options !== 'object' || options === null) throw new TypeError('options must be an object');
  const stray = Object.keys(options).find((name) => !names.includes(name));
  if (stray !== undefined) throw new Error(`there is no option \`${stray}\` here, only ${names.join(', ')}`);
  return options;
}
