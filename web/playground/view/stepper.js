// The controls that walk through a row of steps, whatever those show.

import { state, update, watch } from '../state/state.js';
import { button, onClick, part, setCurrent } from './dom.js';

/**
 * @typedef {object} Slides
 * @property {string[]} chapters The chapter of each step.
 * @property {(step: number) => void} show Steps count from 0.
 */

/** @type {Slides | null} */
let slides = null;

/** @returns {number} The step that the state asks for, as far as there is one. */
function now() {
  const chapters = slides?.chapters ?? [];
  const wanted = Math.floor(Number(state.step)) - 1;
  return Math.max(0, Number.isNaN(wanted) ? chapters.indexOf(state.step) : Math.min(wanted, chapters.length - 1));
}

/** @returns {string} */
export const chapter = () => slides?.chapters[now()] || '1';

/** @param {number} steps Backwards if negative. */
export function move(steps) {
  if (slides) update({ step: String(1 + Math.max(0, Math.min(now() + steps, slides.chapters.length - 1))) });
}

function render() {
  if (!slides) return;
  const [step, count] = [now(), slides.chapters.length];
  for (const tab of part('chapters').children) setCurrent(tab, tab.textContent === chapter() && 'step');
  // A button that is really disabled would lose the keyboard's focus.
  part('back').setAttribute('aria-disabled', String(step === 0));
  part('next').setAttribute('aria-disabled', String(step === count - 1));
  Object.assign(part('slider'), { max: count, value: step + 1 });
  part('counter').textContent = `${step + 1} / ${count}`;
  part('told').scrollTop = 0;
  slides.show(step);
}

/** @param {Slides | null} next */
export function present(next) {
  slides = next;
  part('story').hidden = !next;
  part('story').classList.remove('stale');
  const names = [...new Set(next?.chapters)].filter(Boolean);
  part('chapters').replaceChildren(...names.map((name) => button(name, () => update({ step: name }))));
  render();
}

/** Keeps the last picture, dimmed, while its successor is worked out. */
export function pause() {
  slides = null;
  part('story').classList.add('stale');
}

export function startStepper() {
  onClick('back', () => move(-1));
  onClick('next', () => move(1));
  part('slider').addEventListener('input', () => update({ step: part('slider').value }));
  watch(['step', 'cut', 'circuits', 'fit'], render);
}
