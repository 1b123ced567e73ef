// Draws one scene of a story: given clauses on the left, and each lemma right of its antecedents.

import { svg } from './dom.js';

/** @typedef {import('../lib/types.js').Story} Story */
/** @typedef {import('../lib/types.js').StoryNode} StoryNode */
/**
 * A node's box, or a place of no height where its edges pass through a later column.
 * @typedef {{ id: number, column: number, x: number, y: number, width: number, height: number }} Box
 */

const LETTER = 8.5;
const LINE = 19;
const PADDING = 9;
const MARGIN = 14;
const ROW_GAP = 10;
const COLUMN_GAP = 44;
const LONGEST = 40;

/** @type {(text: string) => string} */
const shorten = (text) => (text.length > LONGEST ? `${text.slice(0, LONGEST - 1)}…` : text);

/** @type {(story: Story, node: StoryNode) => string} */
const heading = (story, node) => (node.group ? `${node.name} ${story.groups[node.group - 1]}:` : `${node.name}:`);

/** @type {(node: StoryNode) => string[]} */
const labelLines = (node) => node.labels.map((label, cut) => `I${node.labels.length > 1 ? cut + 1 : ''} = ${label}`);

/** @type {(box: Box) => number} */
const middle = (box) => box.y + box.height / 2;

/**
 * Places the whole scene at once, so that nothing moves from step to step. No edge runs behind a box.
 * @param {Story} story
 * @param {number} scene
 * @returns {Map<number, Box[]>} For each node its box, and then its passage through each next column.
 */
function layOut(story, scene) {
  /** @type {Map<number, Box[]>} */
  const routes = new Map();
  /** @type {(id: number) => Box[][]} */
  const sources = (id) => story.nodes[id].antecedents.map((other) => routes.get(other) ?? []);
  /** @type {(id: number) => Box[]} */
  const place = (id) => {
    const node = story.nodes[id];
    const before = node.antecedents.map((other) => routes.get(other) ?? place(other));
    const column = node.group ? 0 : 1 + Math.max(0, ...before.map(([box]) => box.column));
    for (const route of before) {
      for (let next = route[0].column + route.length; next < column; next += 1) {
        route.push({ ...route[0], column: next, width: 0, height: 0 });
      }
    }
    const lines = [`${heading(story, node)} ${shorten(node.clause)}`, ...labelLines(node).map(shorten)];
    const width = 2 * PADDING + LETTER * Math.max(...lines.map((line) => line.length));
    const route = [{ id, column, x: 0, y: 0, width, height: PADDING + LINE * lines.length }];
    routes.set(id, route);
    return route;
  };
  story.nodes.forEach((node, id) => node.scene === scene && !routes.has(id) && place(id));

  /** @type {Box[][]} */
  const columns = [[]];
  for (const box of [...routes.values()].flat()) (columns[box.column] ??= []).push(box);
  let x = MARGIN;
  for (const column of columns) {
    for (const box of column) {
      const feeding = box.height > 0 ? sources(box.id) : [routes.get(box.id) ?? []];
      const middles = feeding.map((route) => middle(route[box.column - 1 - route[0].column]));
      box.y = middles.reduce((sum, y) => sum + y, 0) / (middles.length || 1) - box.height / 2;
    }
    /** @type {(box: Box) => number} */
    const rank = (box) => (box.column === 0 ? (story.nodes[box.id].group ?? 0) : middle(box));
    column.sort((a, b) => rank(a) - rank(b));
    const width = Math.max(0, ...column.map((box) => box.width));
    let free = MARGIN;
    for (const box of column) {
      Object.assign(box, { x, y: Math.max(box.y, free), width });
      free = box.y + box.height + ROW_GAP;
    }
    x += width + COLUMN_GAP;
  }
  return routes;
}

/**
 * @param {Box[]} route
 * @param {Box} to
 * @param {boolean} isFocus
 * @returns {SVGElement}
 */
function drawEdge(route, to, isFocus) {
  const stops = [...route.filter((box) => box.column < to.column), to];
  const curves = stops.slice(1).map((box, index) => {
    const bend = box.x - COLUMN_GAP / 2;
    return `H${box.x - COLUMN_GAP} C${bend},${middle(stops[index])} ${bend},${middle(box)} ${box.x},${middle(box)}`;
  });
  const d = `M${route[0].x + route[0].width},${middle(route[0])} ${curves.join(' ')}`;
  return svg('path', { d, class: isFocus ? 'edge focus' : 'edge' });
}

/**
 * @param {Story} story
 * @param {Box} box
 * @param {number} now
 * @returns {SVGElement}
 */
function drawNode(story, { id, x, y, width, height }, now) {
  const node = story.nodes[id];
  /** @type {(step: number | null) => boolean} */
  const since = (step) => step !== null && step <= now;
  const states = [since(node.marked) && 'marked', since(node.dropped) && 'dropped'].filter(Boolean);
  const labels = since(node.labelled) ? labelLines(node) : [];
  const classes = ['node', ...states, ...(node.group ? [`group-${node.group % 6}`] : [])];
  const radius = node.group ? 2 : 13;
  const halo = { class: 'halo', x: -5, y: -5, width: width + 10, height: height + 10, rx: radius + 4 };
  return svg(
    'g',
    { class: classes.join(' '), transform: `translate(${x},${y})`, role: 'img', 'data-name': node.name },
    svg('title', {}, [`${heading(story, node)} ${node.clause}`, ...states, ...labels].join(', ')),
    ...(story.steps[now].focus === id ? [svg('rect', halo)] : []),
    svg('rect', { class: 'box', width, height, rx: radius }),
    svg(
      'text',
      { x: PADDING, y: LINE },
      svg('tspan', { class: 'name' }, `${heading(story, node)} `),
      svg('tspan', { class: 'clause' }, shorten(node.clause)),
    ),
    ...labels.map((label, line) => svg('text', { class: 'label', x: PADDING, y: LINE * (line + 2) }, shorten(label))),
  );
}

/**
 * Shows the graph as it is at a step, and scrolls to the node that the step is about.
 * @param {HTMLElement} frame
 * @param {Story} story
 * @param {number} now
 */
export function drawGraph(frame, story, now) {
  const { scene, focus } = story.steps[now];
  const routes = layOut(story, scene);
  const all = [...routes.values()].flat();
  const shown = all.filter((box) => box.height > 0 && story.nodes[box.id].born <= now);
  const edges = shown.flatMap((box) => {
    const { antecedents, justified } = story.nodes[box.id];
    if (justified === null || justified > now) return [];
    return antecedents.map((id) => drawEdge(routes.get(id) ?? [], box, box.id === focus));
  });
  edges.sort((a, b) => a.classList.length - b.classList.length);
  const width = MARGIN + Math.max(0, ...all.map((box) => box.x + box.width));
  const height = MARGIN + Math.max(0, ...all.map((box) => box.y + box.height));
  // The graph grows or shrinks a little to fit. Beyond that it scrolls.
  const scale = Math.max(0.8, Math.min(1.25, frame.clientWidth / width, (0.6 * innerHeight) / height));
  const size = { width: Math.floor(width * scale), height: height * scale, viewBox: `0 0 ${width} ${height}` };
  frame.replaceChildren(svg('svg', size, ...edges, ...shown.map((box) => drawNode(story, box, now))));

  const box = routes.get(focus ?? -1)?.[0];
  if (box) {
    const [x, y] = [(box.x + box.width / 2) * scale, (box.y + box.height / 2) * scale];
    frame.scrollTo(x - frame.clientWidth / 2, y - frame.clientHeight / 2);
  }
}
