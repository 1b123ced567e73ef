// The keyboard, and a presenter's clicker, which sends page or arrow keys.

import { zoomBy } from '../graph/drawing.js';
import { state, update } from '../state/state.js';
import { part } from './dom.js';
import { move } from './stepper.js';

/** @type {(field: 'lecture' | 'fit' | 'circuits') => void} */
export const toggle = (field) => update({ [field]: state[field] ? '' : '1' });

/** These work in a menu too, whose own keys are up and down. @type {Record<string, (() => void) | undefined>} */
const STEPS = {
  ArrowLeft: () => move(-1),
  ArrowRight: () => move(1),
  PageUp: () => move(-1),
  PageDown: () => move(1),
};

/** @type {Record<string, (() => void) | undefined>} */
const COMMANDS = {
  Home: () => move(-Infinity),
  End: () => move(Infinity),
  Escape: () => update({ lecture: '' }),
  l: () => toggle('lecture'),
  f: () => toggle('fit'),
  '+': () => zoomBy(1),
  '-': () => zoomBy(-1),
};

/** Outside a lecture these scroll the page. @type {Record<string, (() => void) | undefined>} */
const LECTURE = { ArrowUp: () => move(-1), ArrowDown: () => move(1), ' ': () => move(1) };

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
