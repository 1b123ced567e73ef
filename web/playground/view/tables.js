// The interpolant of each system, which implies which, and the truth table of each cut.

import { SYSTEMS } from '../state/state.js';
import { html } from './dom.js';
import { formula } from './formula.js';

/** @typedef {import('../../lib/story.js').Story} Story */
/** @typedef {{ cells: import('./dom.js').Child[], marked: boolean }} Row */

/** @type {(value: boolean) => string} */
const bit = (value) => (value ? '1' : '0');

/** @type {(caption: string, headings: string[], rows: Row[]) => HTMLElement} */
function table(caption, headings, rows) {
  /** @type {(row: Row) => HTMLElement} */
  const line = ({ cells, marked }) => html('tr', marked ? { class: 'marked' } : {}, ...cells.map((cell) => html('td', {}, cell)));
  const head = html('tr', {}, ...headings.map((heading) => html('th', { scope: 'col' }, heading)));
  return html('table', {}, html('caption', {}, caption), html('thead', {}, head), html('tbody', {}, ...rows.map(line)));
}

/**
 * How the interpolants of two systems stand to each other, in a sentence.
 * @param {Story} story
 * @param {string[]} names
 * @param {number} cut From 0.
 * @returns {string}
 */
export function relation(story, [one, other], cut) {
  /** @type {(premise: string, conclusion: string) => boolean} */
  const implies = (premise, conclusion) =>
    story.systems.some(({ system, implies }) => system === premise && implies[cut].some((name) => name === conclusion));
  const [first, second] = [SYSTEMS[one], SYSTEMS[other]];
  if (implies(one, other)) return implies(other, one) ? `${first} ⇔ ${second}: they are equivalent.` : `${first} ⇒ ${second}: ${first} is stronger.`;
  return implies(other, one) ? `${first} ⇐ ${second}: ${first} is weaker.` : `Neither of ${first} and ${second} implies the other.`;
}

/**
 * @param {Story} story
 * @param {string} chosen The system that the story is about.
 * @returns {HTMLElement[]}
 */
export function comparison(story, chosen) {
  const systems = story.formulas.map((_, cut) =>
    table(
      `I${cut + 1} of each system, on the same proof. The chosen one is bold.`,
      ['System', `I${cut + 1}`, 'Beside the chosen one'],
      story.systems.map(({ system, formulas }) => ({
        cells: [SYSTEMS[system], formula(formulas[cut]), system === chosen ? '' : relation(story, [system, chosen], cut)],
        marked: system === chosen,
      })),
    ));
  const truths = story.tables.map(({ cut, variables, rows }) =>
    table(
      `I${cut} must be 1 wherever A is possible, and 0 wherever B is. The systems differ in the bold rows.`,
      [...variables, 'Possible', ...story.systems.map(({ system }) => SYSTEMS[system])],
      rows.map((row) => ({
        cells: [...row.values.map(bit), row.a ? 'A' : row.b ? 'B' : 'neither', ...row.systems.map(bit)],
        marked: new Set(row.systems).size > 1,
      })),
    ));
  return [...systems, ...truths];
}
