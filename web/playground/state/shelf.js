// No work is lost: each lesson, example and draft keeps its own state in the browser.
//
// A *source* names one of them, as `lesson/trim`, `example/first` or `draft/` with a time.
// Lessons and examples never change. Typing into one, or opening a file or a link, starts a draft.

import { LESSONS } from '../course/lessons.js';
import { EXAMPLES } from './examples.js';
import { complete, state, update } from './state.js';

/** @typedef {import('./state.js').State} State */

const PREFIX = 'drupe:';

/** This visit's own copy, which also holds what the browser has refused to store. @type {Map<string, string>} */
const memory = new Map();

/** The source that is shown. */
export let source = '';

/** @type {(key: string) => string | undefined} */
export function recall(key) {
  try {
    return memory.get(key) ?? localStorage.getItem(PREFIX + key) ?? undefined;
  } catch {
    return undefined;
  }
}

/**
 * @param {string} key
 * @param {string} value
 * @returns {boolean} Whether it will outlast the page.
 */
export function remember(key, value) {
  memory.set(key, value);
  try {
    localStorage.setItem(PREFIX + key, value);
    return true;
  } catch {
    return false;
  }
}

/** @type {(name: string) => Partial<State> | undefined} */
function stored(name) {
  try {
    return JSON.parse(recall(name) ?? '') ?? undefined;
  } catch {
    return undefined;
  }
}

/** @type {(name: string) => boolean} */
export const isDraft = (name) => name.startsWith('draft/');

/** The drafts, the newest first. @returns {{ name: string, clauses: string, proof: string }[]} */
export function drafts() {
  const names = new Set(memory.keys());
  try {
    for (const key of Object.keys(localStorage)) if (key.startsWith(PREFIX)) names.add(key.slice(PREFIX.length));
  } catch {
    // The browser stores nothing for this page.
  }
  return [...names.add(source)].filter(isDraft).sort().reverse().map((name) => ({ name, ...complete(name === source ? state : stored(name) ?? {}) }));
}

/** @returns {boolean} Whether the state will outlast the page. */
export function save() {
  if (!source) return true;
  remember('last', source);
  remember(state.lesson ? 'last lesson' : 'last problem', source);
  return remember(source, JSON.stringify(state));
}

/** @type {(name: string) => Partial<State> | undefined} */
function builtIn(name) {
  const [kind, id] = name.split('/');
  if (kind === 'lesson') return LESSONS.find((lesson) => lesson.id === id)?.start;
  return kind === 'example' && Object.hasOwn(EXAMPLES, id) ? EXAMPLES[id] : undefined;
}

/** @type {(name: string | undefined) => name is string} */
export const exists = (name) => name !== undefined && (builtIn(name) ?? stored(name)) !== undefined;

/**
 * Shows a source as it was left.
 * @param {string} name
 * @param {Partial<State>} [changes]
 */
export function open(name, changes = {}) {
  save();
  const given = builtIn(name);
  const fixed = given && { lesson: given.lesson, clauses: given.clauses, proof: '' };
  const view = source ? { lecture: state.lecture, theme: state.theme } : {};
  source = name;
  update(complete({ ...given, ...stored(name), ...view, ...changes, ...fixed }), true);
}

/** @returns {string} */
function newDraft() {
  let time = Date.now();
  while (exists(`draft/${time}`)) time += 1;
  return `draft/${time}`;
}

/**
 * Shows a problem from outside, beside all that there is.
 * @param {Partial<State> & { clauses: string }} values
 */
export function adopt(values) {
  const { clauses, proof = '' } = values;
  const example = Object.keys(EXAMPLES).find((id) => EXAMPLES[id].clauses === clauses && proof === '');
  const draft = drafts().find((other) => other.clauses === clauses && other.proof === proof);
  open(example ? `example/${example}` : draft?.name ?? newDraft(), { ...values, lesson: '' });
}

/** @param {{ clauses: string } | { proof: string }} text */
export function edit(text) {
  if (!isDraft(source)) {
    save();
    source = newDraft();
  }
  update({ ...text, step: '1' });
}

export function discard() {
  const name = source;
  open('example/first');
  memory.delete(name);
  try {
    localStorage.removeItem(PREFIX + name);
  } catch {
    // Then it was never stored.
  }
}
