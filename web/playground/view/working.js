// The parts of one step below its sentence: the trail, the calculation and the conditions.

import { html } from './dom.js';
import { formula, sentence, typeset } from './formula.js';

/** @typedef {import('../../lib/story.js').CalculationLine} Line */
/** @typedef {import('./formula.js').Owners} Owners */
/** @typedef {import('./dom.js').Child} Child */

/** @type {(trail: [string, string][], owners: Owners) => HTMLElement} */
export function trailList(trail, owners) {
  const items = trail.map(([lit, why]) =>
    html('li', ['decision', 'assumed'].includes(why) ? { class: 'chosen' } : {}, formula(lit, owners), html('small', {}, why)));
  return html('ol', { class: 'trail', 'aria-label': 'The literals that are true now' }, ...items);
}

/**
 * `words` lead into a cell where the table is too narrow for headings.
 * @type {{ field: keyof Line, heading: string, words: string, cell: (line: Line, owners: Owners) => Child[] }[]}
 */
const COLUMNS = [
  { field: 'name', heading: 'Clause', words: '', cell: (line, owners) => [html('b', {}, line.name), ' ', formula(line.clause, owners)] },
  { field: 'label', heading: 'Its label', words: 'labelled ', cell: (line, owners) => [formula(line.label, owners)] },
  { field: 'pivot', heading: 'Pivot', words: 'on ', cell: (line, owners) => [html('span', { class: 'owner' }, formula(line.pivot, owners), line.owner && ` of ${line.owner}`)] },
  { field: 'resolvent', heading: 'Resolvent', words: 'leaves ', cell: (line, owners) => [formula(line.resolvent, owners)] },
  { field: 'rule', heading: 'Rule', words: '', cell: (line) => [html('span', { class: 'rule' }, typeset(line.rule))] },
  {
    field: 'result',
    heading: 'Gives',
    words: 'gives ',
    cell: ({ filled, result }, owners) => [
      ...(filled === result ? [] : [formula(filled, owners), ' = ']),
      html('span', { class: 'result' }, formula(result, owners)),
    ],
  },
];

/** @type {(lines: Line[], owners: Owners) => HTMLElement} */
export function calculationTable(lines, owners) {
  const columns = COLUMNS.filter(({ field }) => lines.some((line) => line[field]));
  const rows = lines.map((line) =>
    html('tr', {}, ...columns.flatMap(({ field, words, cell }) => [html('td', { 'data-words': words }, ...(line[field] ? cell(line, owners) : [])), ' '])));
  const head = html('tr', {}, ...columns.map(({ heading }) => html('th', { scope: 'col' }, heading)));
  return html('div', { class: 'calculation' }, html('table', {}, html('thead', {}, head), html('tbody', {}, ...rows)));
}

/** @type {(checks: import('../../lib/story.js').Check[]) => HTMLElement} */
export function checkList(checks) {
  const items = checks.map(({ claim, holds, text, hint }) =>
    html(
      'li',
      { class: holds ? 'holds' : 'fails' },
      html('span', { class: 'mark', role: 'img', 'aria-label': holds ? 'holds' : 'fails' }, holds ? '✓' : '✗'),
      html('b', {}, `${claim.includes('⇒') ? typeset(claim) : claim[0].toUpperCase() + claim.slice(1)}. `),
      ...sentence(text),
      ...(hint ? [html('p', {}, `Hint: ${typeset(hint)}`)] : []),
    ));
  return html('ul', { class: 'checks' }, ...items);
}

/** @type {(listing: import('../../lib/story.js').Listing) => HTMLElement[]} */
export function listingView({ clauses, unlisted, notes }) {
  const items = clauses.map(([group, clause], index) => html('li', {}, html('b', {}, `C${index + 1} ${group}:`), formula(clause)));
  const more = unlisted > 0 ? [html('li', {}, `and ${unlisted} more`)] : [];
  return [...noteViews(notes), html('ol', { class: 'listing' }, ...items, ...more)];
}

/** @type {(notes: string[]) => HTMLElement[]} */
export const noteViews = (notes) =>
  notes.map((note) => html('p', { class: 'note' }, ...note.split('`').map((piece, index) => (index % 2 ? html('code', {}, piece) : piece))));
