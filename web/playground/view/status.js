// Tells whether drupe is at work, and what went wrong.

import { NotLoaded, Stopped, activity, isBusy, stopAll } from '../engine/engine.js';
import { onClick, part } from './dom.js';

/** @param {string} text */
export function say(text) {
  part('status').textContent = text;
}

/** @param {unknown} error Null takes the last one away. */
export function report(error) {
  if (error instanceof Stopped) return;
  part('fault').hidden = error === null;
  part('error').textContent = error instanceof Error ? error.message : String(error ?? '');
  part('retry').hidden = !(error instanceof NotLoaded);
}

export function startStatus() {
  activity.addEventListener('change', () => {
    part('stop').disabled = !isBusy();
    say(isBusy() ? 'Working…' : '');
  });
  onClick('stop', () => {
    stopAll();
    say('Stopped.');
  });
}
