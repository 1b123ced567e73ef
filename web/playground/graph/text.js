// Lines of a box in a drawing. A long formula is wrapped, and never cut.

import { svg } from '../view/dom.js';

/** @typedef {import('../view/formula.js').Piece} Piece */
/** @typedef {{ heading: string, pieces: Piece[], isLabel: boolean }} Line */

/** The height of the type, in the drawing's units. */
export const TYPE = 16;
export const LINE_HEIGHT = 22;
/** A line may break at the first space after this many letters. */
const WRAP_AFTER = 26;

const ruler = /** @type {CanvasRenderingContext2D} */ (document.createElement('canvas').getContext('2d'));

/** @type {(heading: string, pieces: Piece[], isLabel: boolean) => Line[]} */
export function wrap(heading, pieces, isLabel) {
  /** @type {Line[]} */
  const lines = [{ heading, pieces: [], isLabel }];
  let letters = heading.length;
  pieces.forEach((piece, index) => {
    const isBeforeOperator = piece.text === ' ' && ['∧', '∨'].includes(pieces[index + 1]?.text);
    if (letters > WRAP_AFTER && isBeforeOperator) {
      lines.push({ heading: ' ', pieces: [], isLabel });
      letters = 0;
    }
    lines[lines.length - 1].pieces.push(piece);
    letters += piece.text.length;
  });
  return lines;
}

/** @type {(lines: Line[]) => number} */
export function widthOf(lines) {
  ruler.font = `${TYPE}px ${getComputedStyle(document.documentElement).getPropertyValue('--mono')}`;
  return Math.max(...lines.map(({ heading, pieces }) => ruler.measureText(heading + pieces.map(({ text }) => text).join('')).width));
}

/** @type {(lines: Line[], left: number, middle: number) => SVGElement[]} */
export function drawLines(lines, left, middle) {
  return lines.map(({ heading, pieces, isLabel }, row) => {
    const y = middle + (row - (lines.length - 1) / 2) * LINE_HEIGHT + TYPE / 3;
    const spans = pieces.map(({ text, owner }) => (owner ? svg('tspan', { class: `owner-${owner}` }, text) : text));
    return svg('text', { x: left, y, class: isLabel ? 'label' : 'clause' }, svg('tspan', { class: 'heading' }, heading), ...spans);
  });
}
