// All that the page shows follows from this one record of strings, which a link holds.

/** @type {Record<string, string>} */
export const SYSTEMS = {
  mcmillan: 'McMillan',
  pudlak: 'Pudlák',
  'dual-mcmillan': 'Dual McMillan',
  'gurfinkel-vizel': 'Gurfinkel–Vizel',
  'proof-sensitive': 'Proof-sensitive',
  'decision-list': 'Decision list',
};

/** The first links had `clauses`, `proof`, `system` and `minimize`. These names and defaults must stay. */
export const DEFAULTS = {
  lesson: '',
  clauses: '',
  proof: '',
  system: 'mcmillan',
  versus: '',
  minimize: '1',
  reorder: '',
  /** A number from 1, or the name of a stage. */
  step: '1',
  cut: '1',
  circuits: '',
  fit: '',
  answer: '',
  lecture: '',
  theme: '',
};

/** @typedef {typeof DEFAULTS} State */
/** @typedef {keyof State} Field */

export const FIELDS = /** @type {Field[]} */ (Object.keys(DEFAULTS));

/** @type {Partial<Record<Field, string[]>>} */
const CHOICES = {
  system: Object.keys(SYSTEMS),
  versus: Object.keys(SYSTEMS),
  minimize: ['0', '1', '2'],
  theme: ['light', 'dark'],
};

/** @type {Readonly<State>} */
export const state = { ...DEFAULTS };

/** @type {{ fields: Field[], react: () => void }[]} */
const watchers = [];

/**
 * @param {Field[]} fields
 * @param {() => void} react Runs after any of them has changed.
 */
export function watch(fields, react) {
  watchers.push({ fields, react });
}

/**
 * @param {Partial<State>} changes
 * @param {boolean} [isFresh] Tell every watcher.
 */
export function update(changes, isFresh = false) {
  const changed = FIELDS.filter((field) => isFresh || (field in changes && changes[field] !== state[field]));
  Object.assign(state, changes);
  for (const { fields, react } of watchers) if (fields.some((field) => changed.includes(field))) react();
}

/**
 * A whole state from anyone's values. What is missing, or not on offer, gets its default.
 * @param {Record<string, unknown>} values
 * @returns {State}
 */
export function complete(values) {
  const whole = { ...DEFAULTS };
  for (const field of FIELDS) {
    const value = values[field];
    if (typeof value === 'string' && (CHOICES[field]?.includes(value) ?? true)) whole[field] = value;
  }
  return whole;
}

/** @type {(clauses: string) => boolean} */
export const isMachine = (clauses) => /^[ \t]*(init|step|bad)[ \t]*:/im.test(clauses);

/**
 * The fields of a call to the module.
 * @param {State} settings
 * @returns {object}
 */
export function optionsOf({ proof, system, minimize, reorder }) {
  return { proof: proof.trim() ? proof : undefined, system, minimize: Number(minimize), reorder: reorder !== '' };
}
