// The address holds the state, so a link is a slide or an exercise, and a reload loses nothing.

import { LESSONS } from '../course/lessons.js';
import { adopt, exists, open, recall, save, source } from './shelf.js';
import { DEFAULTS, FIELDS, complete, state, watch } from './state.js';

const LONGEST_LINK = 30_000;
/** Browsers limit how often the address may change. */
const PAUSE = 350;

let timer = 0;

/** A link holds what differs from this. @type {(id: string) => import('./state.js').State | undefined} */
function startOf(id) {
  const lesson = LESSONS.find((other) => other.id === id);
  return lesson && complete(lesson.start);
}

/** @returns {boolean} Whether the state fits into the link. */
export function writeLink() {
  const standard = startOf(state.lesson) ?? DEFAULTS;
  const fields = FIELDS.filter((field) => field === 'lesson' ? state.lesson : state[field] !== standard[field]);
  const link = new URLSearchParams(fields.map((field) => [field, state[field].slice(0, LONGEST_LINK)])).toString();
  const fits = link.length < LONGEST_LINK;
  // After a reload the source tells more than the link, which may lag or be too short.
  history.replaceState({ source }, '', fits ? `#${link}` : location.pathname);
  return fits;
}

/** @param {string} address */
function followLink(address) {
  const values = Object.fromEntries(new URLSearchParams(new URL(address).hash.slice(1)));
  const [start, last] = [startOf(values.lesson), recall('last')];
  /** @type {Partial<import('./state.js').State> & { clauses: string }} */
  const linked = complete({ ...start, ...values });
  // A link that says nothing of these two leaves the reader's own.
  for (const field of /** @type {const} */ (['answer', 'theme'])) if (!values[field]) delete linked[field];
  if (start) open(`lesson/${values.lesson}`, linked);
  else if (values.clauses) adopt(linked);
  else open(exists(last) ? last : `lesson/${LESSONS[0].id}`);
}

/** What this tab showed before. The history forgets it if the address changes during a reload. @returns {string | undefined} */
function leftSource() {
  const [navigation] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType('navigation'));
  return history.state?.source ?? (navigation?.type === 'reload' ? recall('last') : undefined);
}

/** @param {() => void} onUnsaved Runs when neither the browser nor the link can keep the state. */
export function startLinking(onUnsaved) {
  let linked = '';
  const flush = () => {
    const [isSaved, isLinked] = [save(), writeLink()];
    linked = source;
    if (!isSaved && !isLinked) onUnsaved();
  };
  watch(FIELDS, () => {
    clearTimeout(timer);
    if (source === linked) timer = window.setTimeout(flush, PAUSE);
    else flush();
  });
  addEventListener('pagehide', save);
  // By now a pending `flush` may have overwritten the address.
  addEventListener('hashchange', ({ newURL }) => followLink(newURL));
  const left = leftSource();
  if (exists(left) && recall(left)) open(left);
  else followLink(location.href);
}
