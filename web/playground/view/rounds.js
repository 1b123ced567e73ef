// Shows the model checker's run, one round a step.

import { adopt } from '../state/shelf.js';
import { state } from '../state/state.js';
import { button, html, part } from './dom.js';
import { formula, typeset } from './formula.js';

/** @type {(run: import('../engine/calls.js').Run) => import('./stepper.js').Slides} */
export function roundSlides({ rounds, safe }) {
  /** @param {number} now */
  function show(now) {
    const items = rounds.slice(0, now + 1).map(({ reached, text }) =>
      html('li', {}, html('p', {}, html('b', {}, 'Reached: '), formula(reached)), html('p', {}, typeset(text))));
    const follow = button('Follow this round’s problem, step by step', () => adopt({ clauses: rounds[now].clauses, system: state.system }));
    items[now].append(html('p', {}, follow));
    const verdict = safe === null ? 'There is no verdict yet, and no room for more rounds.' : `The machine is ${safe ? 'safe' : 'unsafe'}.`;
    const aim = 'The checker grows a set of reached states, until it is closed under steps.';
    part('sentence').replaceChildren(html('p', {}, `Round ${now + 1}. ${now === rounds.length - 1 ? verdict : aim}`));
    part('working').replaceChildren(html('ol', { class: 'rounds' }, ...items));
    part('drawing').hidden = true;
    part('told').scrollTop = part('told').scrollHeight;
  }

  /** @type {HTMLElement} */ (part('cut').parentElement).hidden = true;
  return { chapters: rounds.map(() => ''), show };
}
