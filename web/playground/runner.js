// Works out the story of the current problem, whenever that or a setting changes.

import { Engine, Fault, Stopped } from './engine/engine.js';
import { scene } from './graph/drawing.js';
import { source } from './state/shelf.js';
import { isMachine, optionsOf, state, watch } from './state/state.js';
import { html, onClick, part, saveFile } from './view/dom.js';
import { formula } from './view/formula.js';
import { roundSlides } from './view/rounds.js';
import { report } from './view/status.js';
import { pause, present } from './view/stepper.js';
import { storySlides } from './view/story.js';
import { comparison } from './view/tables.js';
import { listingView, noteViews } from './view/working.js';
import { explainProofs, markFault } from './view/workspace.js';

/** How long typing must rest before a run starts. */
const PAUSE = 400;

const engine = new Engine();
const exporter = new Engine();
let timer = 0;

/** @param {HTMLElement[]} views */
function showListing(views) {
  part('understood').hidden = views.length === 0;
  part('listing').replaceChildren(...views);
}

async function checkMachine() {
  const run = await engine.run('machine', state.clauses, { system: state.system });
  showListing([...noteViews(run.notes), ...run.parts.map(([name, text]) => html('p', {}, `${name}: `, formula(text)))]);
  present(roundSlides(run));
}

async function tellStory() {
  const listing = await engine.run('read', state.clauses);
  showListing(listingView(listing));
  explainProofs(listing.named);
  const tellings = [];
  for (const system of new Set([state.system, state.versus || state.system])) {
    tellings.push({ system, story: await engine.run('tell', state.clauses, optionsOf({ ...state, system })) });
  }
  const [{ story }] = tellings;
  part('comparison').hidden = story.systems.length === 0;
  part('tables').replaceChildren(...comparison(story, state.system));
  present(storySlides(tellings));
}

async function run() {
  clearTimeout(timer);
  try {
    await (isMachine(state.clauses) ? checkMachine() : tellStory());
    report(null);
    markFault(null);
  } catch (error) {
    if (error instanceof Stopped) return;
    present(null);
    report(error);
    markFault(error instanceof Fault ? error : null);
    if (error instanceof Fault && error.message.startsWith('clauses')) showListing([]);
  }
}

async function saveTikz() {
  try {
    saveFile('proof.tex', 'text/x-tex', await exporter.run('tikz', state.clauses, { ...optionsOf(state), scene }));
  } catch (error) {
    report(error);
  }
}

/** This comes before all other watchers, so that none of them draws an old story with new settings. */
export function startRunner() {
  let before = { source, text: '' };
  watch(['clauses', 'proof', 'system', 'versus', 'minimize', 'reorder'], () => {
    const now = { source, text: `${state.clauses}\0${state.proof}` };
    const isTyping = document.activeElement?.closest('.editor') && now.text !== before.text;
    if (now.source !== before.source || now.text !== before.text) {
      part('comparison').removeAttribute('open');
      part('comparison').hidden = true;
    }
    before = now;
    engine.stop();
    pause();
    clearTimeout(timer);
    timer = window.setTimeout(run, isTyping ? PAUSE : 0);
  });
  onClick('run', run);
  onClick('retry', run);
  onClick('save-tikz', saveTikz);
}
