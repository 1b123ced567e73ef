// Sets drupe's formulas as a textbook would, with each variable marked by its owner.

import { html } from './dom.js';

/** @typedef {'a' | 'b' | 'shared'} Owner */
/** @typedef {Map<string, Owner>} Owners */
/** @typedef {{ text: string, owner?: Owner }} Piece */

/** @type {Owners} */
export const NO_OWNERS = new Map();
const MARKS = { a: 'ᴬ', b: 'ᴮ', shared: '' };
/** A formula in a sentence: a clause after its name, or a label or an interpolant at the end. */
const IN_SENTENCE = /((?<=\b[CLMORU]\d+ \()[^()]*|(?<=That gives )(?!the empty).*(?=\.$)|(?<=^I\d+ = )(?!a circuit ).*)/;

/** @type {(cut: import('../../lib/story.js').StoryCut | undefined) => Owners} */
export function ownersAt(cut) {
  const owners = /** @type {Owner[]} */ (['a', 'b', 'shared']);
  return new Map(owners.flatMap((owner) => (cut?.[owner] ?? []).map((name) => [name, owner])));
}

/** No name holds one of these signs. @type {(text: string) => string} */
export const typeset = (text) => text.replaceAll('!', '¬').replaceAll('|', '∨').replaceAll('&', '∧');

/** @type {(text: string, owners: Owners) => Piece[]} */
export function pieces(text, owners) {
  return text.split(/([ ()!])/).filter(Boolean).map((word) => {
    const owner = owners.get(word);
    return owner ? { text: word + MARKS[owner], owner } : { text: typeset(word) };
  });
}

/** @type {(text: string, owners?: Owners) => HTMLElement} */
export function formula(text, owners = NO_OWNERS) {
  const parts = pieces(text, owners).map(({ text, owner }) => (owner ? html('span', { class: `owner-${owner}` }, text) : text));
  return html('span', { class: 'formula' }, ...parts);
}

/** @type {(text: string, owners?: Owners) => import('./dom.js').Child[]} */
export const sentence = (text, owners) =>
  text.split(IN_SENTENCE).map((piece, index) => (index % 2 ? formula(piece, owners) : typeset(piece)));
