// The interpolant of each system, and the truth table of each cut.

import { html } from './dom.js';

/** @typedef {import('../lib/types.js').Story} Story */
/** @typedef {{ cells: string[], marked: boolean }} Row */

/** @type {(value: boolean) => string} */
const bit = (value) => (value ? '1' : '0');

/**
 * @param {string} caption
 * @param {string[]} headings
 * @param {Row[]} rows
 * @returns {HTMLElement}
 */
function table(caption, headings, rows) {
  /** @type {(row: Row) => HTMLElement} */
  const line = ({ cells, marked }) => html('tr', marked ? { class: 'marked' } : {}, ...cells.map((cell) => html('td', {}, cell)));
  const head = html('tr', {}, ...headings.map((heading) => html('th', { scope: 'col' }, heading)));
  return html('table', {}, html('caption', {}, caption), html('thead', {}, head), html('tbody', {}, ...rows.map(line)));
}

/**
 * @param {Story} story
 * @param {string} chosen The system that the story is about.
 * @returns {HTMLElement[]}
 */
export function comparison(story, chosen) {
  const systems = table(
    'Each system on the same proof. The chosen one is bold.',
    ['System', ...story.formulas.map((_, cut) => `I${cut + 1}`), 'Gates'],
    story.systems.map(({ system, formulas, gates }) => ({ cells: [system, ...formulas, String(gates)], marked: system === chosen })),
  );
  const truths = story.tables.map(({ cut, variables, rows }) =>
    table(
      `I${cut} must be 1 wherever A is possible, and 0 wherever B is. The systems differ in the bold rows.`,
      [...variables, 'Possible', ...story.systems.map(({ system }) => system)],
      rows.map((row) => ({
        cells: [...row.values.map(bit), row.a ? 'A' : row.b ? 'B' : 'neither', ...row.systems.map(bit)],
        marked: new Set(row.systems).size > 1,
      })),
    ),
  );
  return [systems, ...truths];
}
