// Walks through a story: the stages, the controls, the sentence, the trail and the graph.

import { html, part } from './dom.js';
import { drawGraph } from './graph.js';

/** @typedef {import('../lib/types.js').Story} Story */

/** @type {Story | null} */
let story = null;
let now = 0;

/** @param {number} wanted */
function show(wanted) {
  if (!story) return;
  const last = story.steps.length - 1;
  now = Math.max(0, Math.min(wanted, last));
  const step = story.steps[now];
  for (const button of part('stages').children) {
    button.ariaCurrent = button.textContent === step.stage ? 'step' : null;
  }
  // A button that is really disabled would lose the keyboard's focus.
  part('back').ariaDisabled = String(now === 0);
  part('next').ariaDisabled = String(now === last);
  Object.assign(part('slider'), { max: last + 1, value: now + 1 });
  part('counter').textContent = `${now + 1} / ${last + 1}`;
  part('sentence').textContent = step.text;
  part('details').replaceChildren(...step.details.map((detail) => html('li', {}, detail)));
  part('trail').hidden = step.stage !== 'solve' || story.summary;
  part('trail').replaceChildren(
    ...step.trail.map(([lit, why]) => html('li', why === 'decision' ? { class: why } : {}, lit, html('small', {}, why))),
  );
  part('drawing').hidden = !story.nodes.some((node) => node.scene === step.scene);
  drawGraph(part('graph'), story, now);
}

/**
 * @param {Story} next
 * @param {boolean} keepsPlace Stay at the same step, as when only the system has changed.
 */
export function tell(next, keepsPlace) {
  story = next;
  const stages = [...new Set(next.steps.map((step) => step.stage))];
  const buttons = stages.map((stage) => {
    const button = html('button', {}, stage);
    button.addEventListener('click', () => show(next.steps.findIndex((step) => step.stage === stage)));
    return button;
  });
  part('stages').replaceChildren(...buttons);
  show(keepsPlace ? now : 0);
}

part('back').addEventListener('click', () => show(now - 1));
part('next').addEventListener('click', () => show(now + 1));
part('slider').addEventListener('input', () => show(Number(part('slider').value) - 1));
addEventListener('resize', () => show(now));
addEventListener('keydown', (event) => {
  const isTyping = event.target instanceof Element && event.target.matches('textarea, select, input');
  const move = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (move && !isTyping && !event.altKey && !event.metaKey) {
    event.preventDefault();
    show(now + move);
  }
});
