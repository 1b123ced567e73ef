// Shows one step of a story, or of the stories of two systems side by side.

import { drawStep } from '../graph/drawing.js';
import { SYSTEMS, state } from '../state/state.js';
import { html, option, part } from './dom.js';
import { formula, ownersAt, sentence } from './formula.js';
import { relation } from './tables.js';
import { calculationTable, checkList, trailList } from './working.js';

/** @typedef {import('../../lib/story.js').Story} Story */
/** @typedef {import('../../lib/story.js').StoryStep} Step */
/** @typedef {import('./formula.js').Owners} Owners */
/** @typedef {{ system: string, story: Story }} Telling */

/** @type {(step: Step, owners: Owners) => HTMLElement[]} */
function words({ text, details }, owners) {
  // Owners differ from cut to cut, so only a lone detail can be marked.
  const items = details.map((detail) => html('li', {}, ...sentence(detail, details.length === 1 ? owners : undefined)));
  return [html('p', {}, ...sentence(text, owners)), ...(items.length > 0 ? [html('ul', {}, ...items)] : [])];
}

/** @type {(step: Step, cut: number, owners: Owners) => HTMLElement[]} */
function working({ trail, calculations, checks }, cut, owners) {
  const lines = calculations.find((it) => it.cut === null || it.cut === cut + 1)?.lines ?? [];
  return [
    ...(trail.length > 0 ? [trailList(trail, owners)] : []),
    // A single line only repeats the sentence.
    ...(lines.length > 1 ? [calculationTable(lines, owners)] : []),
    ...(checks.length > 0 ? [checkList(checks)] : []),
  ];
}

/** @type {(step: Step, owners: Owners) => HTMLElement[]} */
function contrast({ contrast }, owners) {
  const sides = contrast.map(({ title, size, gates, formulas }) =>
    html(
      'div',
      {},
      html('h2', {}, title),
      html('p', {}, `${size}. Its circuit has ${gates} gate${gates === 1 ? '' : 's'}.`),
      ...formulas.map((text, cut) => html('p', {}, ...sentence(`I${cut + 1} = ${text}`, formulas.length === 1 ? owners : undefined))),
    ));
  return sides.length > 0 ? [html('div', { class: 'beside' }, ...sides)] : [];
}

/** @type {(story: Story, cut: number, owners: Owners) => HTMLElement[]} */
function legend({ cuts }, cut, owners) {
  const headings = /** @type {const} */ ([['a', 'Local to A'], ['shared', 'Shared'], ['b', 'Local to B']]);
  return headings.filter(() => cuts[cut]).map(([owner, heading]) =>
    html('span', {}, `${heading}: `, cuts[cut][owner].length > 0 ? formula(cuts[cut][owner].join(' '), owners) : 'none', ' '));
}

/**
 * @param {Telling[]} tellings All are about one proof, so they have the same steps.
 * @returns {import('./stepper.js').Slides}
 */
export function storySlides(tellings) {
  const { story } = tellings[0];
  const cutMenu = part('cut');
  cutMenu.replaceChildren(...story.cuts.map(({ groups }, cut) => option(String(cut + 1), `${cut + 1}: A is ${groups.join(', ')}`)));
  /** @type {HTMLElement} */ (cutMenu.parentElement).hidden = story.cuts.length < 2;

  /** @param {number} now */
  function show(now) {
    const cut = story.cuts[Number(state.cut) - 1] ? Number(state.cut) - 1 : 0;
    const [step, owners] = [story.steps[now], ownersAt(story.cuts[cut])];
    cutMenu.value = String(cut + 1);
    if (tellings.length > 1 && step.stage === 'label') {
      const sides = tellings.map(({ system, story: { steps } }) =>
        html('div', {}, html('h2', {}, SYSTEMS[system]), ...words(steps[now], owners), ...working(steps[now], cut, owners)));
      const hasResults = now >= story.steps.length - 2 && story.systems.length > 0;
      const verdict = hasResults ? relation(story, tellings.map(({ system }) => system), cut) : '';
      part('sentence').replaceChildren(...(verdict ? [html('p', {}, html('b', {}, verdict))] : []));
      part('working').replaceChildren(html('div', { class: 'beside', 'aria-live': 'polite' }, ...sides));
    } else {
      part('sentence').replaceChildren(...words(step, owners));
      part('working').replaceChildren(...working(step, cut, owners), ...contrast(step, owners));
    }
    part('owners').replaceChildren(...legend(story, cut, owners));
    drawStep({ tellings, cut, owners }, now);
  }

  return { chapters: story.steps.map((step) => (step.checks.length > 0 ? 'check' : step.stage)), show };
}
