// An interpolant as a circuit of AND gates. A bubble negates a wire.

import { svg } from '../view/dom.js';
import { pieces } from '../view/formula.js';
import { layOut } from './layout.js';
import { drawLines, widthOf, wrap } from './text.js';

const HEIGHT = 34;
const PADDING = 12;
const BUBBLE = 5;

/**
 * @param {import('../../lib/story.js').Stock} stock
 * @param {import('../view/formula.js').Owners} owners
 * @returns {import('./figure.js').Picture}
 */
export function circuitPicture({ circuit, gates }, owners) {
  const parts = circuit.length > 0 ? circuit : [{ name: `${gates} gates: too many to draw`, inputs: [] }];
  const lines = parts.map(({ name }) => wrap('', pieces(name, owners), false));
  // A negated wire passes through a bubble, which is laid out as a node of its own.
  const negated = [...new Set(parts.flatMap(({ inputs }) => inputs.filter(([, isNegated]) => isNegated).map(([from]) => from)))];
  const layout = layOut([
    ...parts.map(({ inputs }, id) => ({
      id,
      width: widthOf(lines[id]) + 2 * PADDING,
      height: HEIGHT,
      inputs: inputs.map(([from, isNegated]) => (isNegated ? parts.length + from : from)),
    })),
    ...negated.map((from) => ({ id: parts.length + from, width: 2 * BUBBLE, height: 2 * BUBBLE, inputs: [from] })),
  ]);
  const shapes = [...layout.boxes].map(([id, { x, y, width }]) => {
    if (id >= parts.length) return svg('circle', { class: 'bubble', cx: x, cy: y, r: BUBBLE });
    const box = svg('rect', { class: 'box', x: x - width / 2, y: y - HEIGHT / 2, width, height: HEIGHT, rx: parts[id].name === '&' ? HEIGHT / 2 : 3 });
    return svg('g', { class: 'gate' }, box, ...drawLines(lines[id], x - width / 2 + PADDING, y));
  });
  return {
    ...layout,
    elements: [...layout.edges.map(({ path }) => svg('path', { class: 'edge', d: path })), ...shapes],
    wanted: [],
    caption: 'A bubble negates.',
    description: `The interpolant as a circuit of ${gates} gates.`,
  };
}
