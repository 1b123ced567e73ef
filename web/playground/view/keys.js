// The keyboard, and a presenter's clicker, which sends page or arrow keys.

import { zoomBy } from '../graph/drawing.js';
import { state, update } from '../state/state.js';
import { part } from './dom.js';
import { move } from './stepper.js';

/** @type {(field: 'lecture' | 'fit' | 'circuits') => void} */
export const toggle = (field) => update({ [field]: state[field] ? '' : '1' });

/** How much of a step's words a click turns over. The rest stays, to read on from. */
const TURNED = 0.8;

/** A clicker cannot scroll, so in a lecture it shows the rest of a long step before the next. */
function advance() {
  const told = part('told');
  const unseen = told.scrollHeight - told.clientHeight - told.scrollTop;
  const halfLine = parseFloat(getComputedStyle(told).fontSize) / 2;
  if (state.lecture && unseen > halfLine) told.scrollTop += TURNED * told.clientHeight;
  else move(1);
}

/** These work in a menu too, whose own keys are up and down. @type {Record<string, (() => void) | undefined>} */
const STEPS = {
  ArrowLeft: () => move(-1),
  ArrowRight: advance,
  PageUp: () => move(-1),
  PageDown: advance,
};

/** @type {Record<string, (() => void) | undefined>} */
const COMMANDS = {
  Home: () => move(-Infinity),
  End: () => move(Infinity),
  Escape: () => update({ lecture: '' }),
  l: () => toggle('lecture'),
  L: () => toggle('lecture'),
  f: () => toggle('fit'),
  F: () => toggle('fit'),
  '+': () => zoomBy(1),
  '-': () => zoomBy(-1),
};

/** Outside a lecture these scroll the page. @type {Record<string, (() => void) | undefined>} */
const LECTURE = { ArrowUp: () => move(-1), ArrowDown: advance, ' ': advance };

/** @param {KeyboardEvent} event */
export function onKey(event) {
  const target = /** @type {HTMLElement} */ (event.target);
  if (event.altKey || event.ctrlKey || event.metaKey || target.closest('textarea, .editor, dialog')) return;
  const isInMenu = target.matches('select');
  const presses = event.key === ' ' && target.matches('button, input, summary');
  const command = COMMANDS[event.key] ?? (state.lecture && !presses ? LECTURE[event.key] : undefined);
  const action = STEPS[event.key] ?? (isInMenu ? undefined : command);
  if (!action) return;
  event.preventDefault();
  // Firefox changes a menu that has the focus, whatever the event says.
  if (isInMenu) part('next').focus({ preventScroll: true });
  action();
}
