// One scene of a story as a graph, at one step.

import { SYSTEMS } from '../state/state.js';
import { svg } from '../view/dom.js';
import { pieces } from '../view/formula.js';
import { layOut } from './layout.js';
import { LINE_HEIGHT, drawLines, widthOf, wrap } from './text.js';

/** @typedef {import('../../lib/story.js').Story} Story */
/** @typedef {import('./layout.js').Layout} Layout */
/** @typedef {{ tellings: import('../view/story.js').Telling[], cut: number, owners: import('../view/formula.js').Owners }} Subject */

/** A larger scene would take too long to lay out, and could not be read. Only a part is drawn then. */
const MOST_NODES = 70;
const MOST_EDGES = 130;
const MOST_NEIGHBOURS = 30;
const MOST_USERS = 4;
const PADDING = 9;
const HALO = 5;

/** The layouts of whole scenes, so that no box moves from step to step. @type {WeakMap<Story, Map<string, Layout>>} */
const layouts = new WeakMap();

/** @type {(subject: Subject, id: number, hasLabels: boolean) => import('./text.js').Line[]} */
function linesOf({ tellings, cut, owners }, id, hasLabels) {
  const { nodes, groups, cuts } = tellings[0].story;
  const { name, group, clause, labels } = nodes[id];
  const lines = wrap(group ? `${name} ${groups[group - 1]}: ` : `${name}: `, pieces(clause, owners), false);
  for (const { system, story } of hasLabels && labels.length > 0 ? tellings : []) {
    const heading = tellings.length > 1 ? `${SYSTEMS[system]}: ` : `I${cuts.length > 1 ? cut + 1 : ''} = `;
    lines.push(...wrap(heading, pieces(story.nodes[id].labels[cut], owners), true));
  }
  return lines;
}

/** @type {(lines: unknown[]) => number} */
const heightOf = (lines) => lines.length * LINE_HEIGHT + PADDING;

/** @type {(subject: Subject, ids: number[], hasLabels: boolean) => Layout} */
function place(subject, ids, hasLabels) {
  return layOut(ids.map((id) => {
    const lines = linesOf(subject, id, hasLabels);
    return { id, width: widthOf(lines) + 2 * PADDING, height: heightOf(lines), inputs: subject.tellings[0].story.nodes[id].antecedents };
  }));
}

/**
 * A node with what it comes from, and what first uses it.
 * @type {(story: Story, ids: number[], centre: number) => number[]}
 */
function neighbours({ nodes }, ids, centre) {
  const users = ids.filter((id) => nodes[id].antecedents.includes(centre));
  return [...nodes[centre].antecedents.slice(0, MOST_NEIGHBOURS), centre, ...users.slice(0, MOST_USERS)];
}

/**
 * @param {Subject} subject
 * @param {number} scene
 * @param {number} now
 * @returns {import('./figure.js').Picture | null}
 */
export function proofPicture(subject, scene, now) {
  const { story } = subject.tellings[0];
  const { nodes, steps } = story;
  // Two proofs side by side have no room for what trim has dropped.
  const isBeside = steps[now].contrast.length > 0;
  const ids = [...nodes.keys()].filter((id) => nodes[id].scene === scene && !(isBeside && nodes[id].dropped !== null));
  if (ids.length === 0) return null;
  const focus = steps[now].scene === scene ? steps[now].focus : null;
  const centre = steps.findLast((step, at) => at <= now && step.scene === scene && step.focus !== null)?.focus ?? ids[0];
  const hasLabels = steps[now].stage === 'label';
  const isWhole = ids.length <= MOST_NODES && ids.flatMap((id) => nodes[id].antecedents).length <= MOST_EDGES;

  const known = layouts.get(story) ?? new Map();
  const key = `${scene} ${subject.cut} ${hasLabels} ${isBeside}`;
  /** @type {Layout} */
  const layout = isWhole ? known.get(key) ?? place(subject, ids, hasLabels) : place(subject, neighbours(story, ids, centre), hasLabels);
  if (isWhole) layouts.set(story, known.set(key, layout));

  /** @type {(step: number | null) => boolean} */
  const hasCome = (step) => step !== null && step <= now;
  const edges = layout.edges.filter(({ to }) => hasCome(nodes[to].justified)).sort((one, other) => Number(one.to === focus) - Number(other.to === focus));
  const shown = [...layout.boxes].filter(([id]) => hasCome(nodes[id].born));
  const boxes = shown.map(([id, { x, y, width }]) => {
    const { name, group, marked, dropped, labelled } = nodes[id];
    const lines = linesOf(subject, id, hasCome(labelled));
    /** @type {(kind: string, more: number) => SVGElement} */
    const frame = (kind, more) =>
      svg('rect', { class: kind, x: x - width / 2 - more, y: y - heightOf(lines) / 2 - more, width: width + 2 * more, height: heightOf(lines) + 2 * more, rx: (group ? 3 : 14) + more });
    const side = group && (story.cuts[subject.cut].groups.includes(story.groups[group - 1]) ? 'side-a' : 'side-b');
    const classes = ['node', side, hasCome(marked) && 'marked', hasCome(dropped) && 'dropped'].filter(Boolean).join(' ');
    return svg('g', { class: classes, 'data-name': name }, ...(id === focus ? [frame('halo', HALO)] : []), frame('box', 0), ...drawLines(lines, x - width / 2 + PADDING, y));
  });

  const premises = edges.filter(({ to }) => to === focus).map(({ from }) => from);
  const legend = steps[now].stage === 'trim' ? 'A thick border marks the core, and a dashed one what is dropped. ' : '';
  return {
    ...layout,
    elements: [...edges.map(({ to, path }) => svg('path', { class: to === focus ? 'edge active' : 'edge', d: path })), ...boxes],
    wanted: [centre, ...premises].flatMap((id) => layout.boxes.get(id) ?? []),
    caption: legend + (isWhole ? '' : `Of ${ids.length} clauses, only ${nodes[centre].name} and its neighbours are drawn.`),
    description: `The proof as a graph of ${shown.length} clauses. The current one is ${nodes[centre].name}.`,
  };
}
