// Places boxes from left to right, and draws the lines between them.

import { Graph, layout } from '@dagrejs/dagre';

/** @typedef {{ x: number, y: number }} Point */
/** @typedef {Point & { width: number, height: number }} Box The point is its centre. */
/** @typedef {{ boxes: Map<number, Box>, edges: { from: number, to: number, path: string }[], width: number, height: number }} Layout */

const MARGIN = 14;

/** Level where it leaves and where it meets each point. @type {(points: Point[]) => string} */
function curve([first, ...rest]) {
  let before = first;
  const segments = rest.map((point) => {
    const [middle, level] = [(before.x + point.x) / 2, before.y];
    before = point;
    return `C${middle},${level} ${middle},${point.y} ${point.x},${point.y}`;
  });
  return `M${first.x},${first.y}${segments.join('')}`;
}

/**
 * @param {{ id: number, width: number, height: number, inputs: number[] }[]} nodes Inputs that are not among them are left out.
 * @returns {Layout}
 */
export function layOut(nodes) {
  const graph = new Graph();
  graph.setGraph({ rankdir: 'LR', nodesep: 14, edgesep: 8, ranksep: 44, marginx: MARGIN, marginy: MARGIN });
  for (const { id, width, height } of nodes) graph.setNode(`n${id}`, { width, height });
  const wires = nodes.flatMap(({ id, inputs }) => inputs.filter((from) => graph.hasNode(`n${from}`)).map((from) => ({ from, to: id })));
  for (const { from, to } of wires) graph.setEdge(`n${from}`, `n${to}`, {});
  layout(graph);

  /** @type {(id: number) => Box} */
  const box = (id) => graph.node(`n${id}`);
  // A line runs level through each column, and bends only between them, so it crosses no box.
  /** @type {Map<number, number>} */
  const columns = new Map();
  for (const { id, width } of nodes) columns.set(box(id).x, Math.max(width, columns.get(box(id).x) ?? 0));
  /** @type {(point: Point) => Point[]} */
  const across = ({ x, y }) => (columns.has(x) ? [-1, 1].map((end) => ({ x: x + (end * (columns.get(x) ?? 0)) / 2, y })) : []);
  const edges = wires.map(({ from, to }) => {
    const start = { x: box(from).x + box(from).width / 2, y: box(from).y };
    const end = { x: box(to).x - box(to).width / 2, y: box(to).y };
    /** @type {Point[]} */
    const bends = graph.edge(`n${from}`, `n${to}`).points.slice(1, -1);
    return { from, to, path: curve([start, across(box(from))[1], ...bends.flatMap(across), across(box(to))[0], end]) };
  });
  const { width, height } = graph.graph();
  return { boxes: new Map(nodes.map(({ id }) => [id, box(id)])), edges, width, height };
}
