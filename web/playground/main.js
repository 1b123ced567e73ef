// Starts the page. Controls only change the state, and each part watches the fields that it shows.

import { startCourse } from './course/course.js';
import { startExercise } from './course/exercise.js';
import { toSvg, zoomBy } from './graph/drawing.js';
import { startRunner } from './runner.js';
import { startLinking, writeLink } from './state/link.js';
import { SYSTEMS, isMachine, state, update, watch } from './state/state.js';
import { onClick, option, part, saveFile } from './view/dom.js';
import { onKey, toggle } from './view/keys.js';
import { say, startStatus } from './view/status.js';
import { chapter, startStepper } from './view/stepper.js';
import { startWorkspace } from './view/workspace.js';

const prefersDark = matchMedia('(prefers-color-scheme: dark)');
const isDark = () => (state.theme ? state.theme === 'dark' : prefersDark.matches);

function startSettings() {
  const systems = () => Object.entries(SYSTEMS).map(([name, title]) => option(name, title));
  part('system').append(...systems());
  part('versus').append(option('', 'no other'), ...systems());
  watch(['system', 'versus', 'minimize', 'reorder', 'clauses'], () => {
    for (const id of /** @type {const} */ (['system', 'versus', 'minimize'])) part(id).value = state[id];
    part('reorder').checked = state.reorder !== '';
    for (const id of ['versus', 'minimize', 'reorder']) part(id).disabled = isMachine(state.clauses);
  });
  for (const id of ['system', 'versus', 'cut']) part(id).addEventListener('change', () => update({ [id]: part(id).value }));
  // These two change the number of steps, so only the stage is kept.
  part('minimize').addEventListener('change', () => update({ minimize: part('minimize').value, step: chapter() }));
  part('reorder').addEventListener('change', () => update({ reorder: part('reorder').checked ? '1' : '', step: chapter() }));
}

function startView() {
  const render = () => {
    document.documentElement.dataset.theme = isDark() ? 'dark' : 'light';
    document.documentElement.classList.toggle('lecture', state.lecture !== '');
    part('theme').setAttribute('aria-pressed', String(isDark()));
    part('lecture').setAttribute('aria-pressed', String(state.lecture !== ''));
  };
  watch(['theme', 'lecture'], render);
  prefersDark.addEventListener('change', render);
  onClick('theme', () => update({ theme: isDark() ? 'light' : 'dark' }));
  onClick('lecture', () => {
    toggle('lecture');
    if (state.lecture) part('next').focus();
  });
  for (const field of /** @type {const} */ (['fit', 'circuits'])) onClick(field, () => toggle(field));
  onClick('zoom-in', () => zoomBy(1));
  onClick('zoom-out', () => zoomBy(-1));
  onClick('save-svg', () => saveFile('proof.svg', 'image/svg+xml', toSvg()));
  addEventListener('keydown', onKey);
}

async function share() {
  if (!writeLink()) return say('This is too long for a link. Share it as a file.');
  const isCopied = await navigator.clipboard?.writeText(location.href).then(() => true, () => false);
  say(isCopied ? 'The link is copied.' : 'Copy the link from the address bar.');
}

startRunner();
startStatus();
startSettings();
startView();
startStepper();
startWorkspace();
startCourse();
startExercise();
onClick('share', share);
startLinking(() => say('The browser cannot keep this text over a reload.'));
// Without it the page still works offline, until it is reloaded.
navigator.serviceWorker?.register('offline.js').catch(() => {});
