// Decides what the figures show at a step: one proof, or a proof or circuit before and after.

import { state } from '../state/state.js';
import { part } from '../view/dom.js';
import { circuitPicture } from './circuit.js';
import { Figure } from './figure.js';
import { proofPicture } from './proof.js';

const figures = [new Figure(part('figure')), new Figure(part('second-figure'))];

/** The scene of the current step. */
export let scene = 0;

/** @type {(subject: import('./proof.js').Subject, now: number) => void} */
export function drawStep(subject, now) {
  const step = subject.tellings[0].story.steps[now];
  const contrasts = step.contrast.length > 0;
  const pictures = step.contrast.map((stock) => {
    const picture = state.circuits ? circuitPicture(stock, subject.owners) : proofPicture(subject, stock.scene, now);
    return picture && { ...picture, caption: `${stock.title}. ${picture.caption}` };
  });
  if (!contrasts) pictures.push(proofPicture(subject, step.scene, now));
  scene = step.scene;
  part('drawing').hidden = !pictures[0];
  part('circuits').hidden = !contrasts;
  // Two figures are there to be compared, so they start whole.
  const fits = contrasts === (state.fit === '');
  part('fit').setAttribute('aria-pressed', String(fits));
  part('circuits').setAttribute('aria-pressed', String(state.circuits !== ''));
  figures.forEach((figure, index) => figure.show(pictures[index] ?? null, fits));
}

/** @type {(steps: number) => void} */
export const zoomBy = (steps) => figures.forEach((figure) => figure.zoomBy(steps));

/** @returns {string} The figure of the current scene. */
export const toSvg = () => figures[part('second-figure').hidden ? 0 : 1].toSvg();
