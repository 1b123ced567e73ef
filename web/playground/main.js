// The form: examples, dropped files, the link that holds the input, and the buttons.

import { part } from './dom.js';
import { Stopped, isBusy, run, stop } from './engine.js';
import { tell } from './stepper.js';
import { comparison } from './tables.js';

/** @typedef {import('../lib/types.js').Story} Story */
/** @typedef {import('../lib/types.js').System} System */

/** The fields that a link holds, with their defaults. */
const FIELDS = { clauses: '', proof: '', system: 'mcmillan', minimize: '1' };
const LONGEST_LINK = 30_000;
/** A text area with more than this would freeze the page, so a larger file stays outside it. */
const LONGEST_SHOWN = 200_000;

/** @type {Record<string, { shown: string, text: string } | undefined>} */
const largeFiles = {};
/** The clauses of the story that is shown. */
let told = '';

/** @type {(id: string) => string} */
const content = (id) => (largeFiles[id]?.shown === part(id).value ? largeFiles[id].text : part(id).value);

/** @returns {boolean} Whether the input fits into the link. */
function updateLink() {
  const link = new URLSearchParams(Object.keys(FIELDS).map((id) => [id, content(id).slice(0, LONGEST_LINK)]));
  const fits = link.toString().length <= LONGEST_LINK;
  history.replaceState(null, '', fits ? `#${link}` : location.pathname);
  return fits;
}

/**
 * Runs a job, with the stop button on meanwhile.
 * @param {import('./engine.js').Job} job
 * @param {(value: any) => void} onAnswer
 * @param {(message: string) => void} onError
 */
async function work(job, onAnswer, onError) {
  const answer = run(job);
  part('stop').disabled = false;
  part('status').textContent = 'Working…';
  let status = '';
  try {
    onAnswer(await answer);
  } catch (error) {
    if (error instanceof Stopped) status = 'Stopped.';
    else onError(error instanceof Error ? error.message : String(error));
  }
  if (!isBusy()) {
    part('stop').disabled = true;
    part('status').textContent = status;
  }
}

/** @param {boolean} [keepsPlace] */
function explain(keepsPlace = false) {
  updateLink();
  const [clauses, system] = [content('clauses'), /** @type {System} */ (part('system').value)];
  const options = { system, minimize: Number(part('minimize').value), proof: content('proof').trim() ? content('proof') : undefined };
  part('error').hidden = true;
  part('story').hidden ||= clauses !== told;
  /** @param {Story} story */
  const onAnswer = (story) => {
    part('story').hidden = false;
    part('comparison').hidden = story.systems.length === 0;
    part('exercise').hidden = story.status === 'sat';
    part('guess').setAttribute('rows', String(Math.min(story.formulas.length, 5)));
    part('judgement').textContent = '';
    part('tables').replaceChildren(...(story.systems.length > 0 ? comparison(story, system) : []));
    tell(story, keepsPlace && clauses === told);
    told = clauses;
  };
  work({ clauses, options }, onAnswer, (message) => {
    part('story').hidden = true;
    Object.assign(part('error'), { hidden: false, textContent: message });
  });
}

/** @param {Record<string, string>} values */
function load(values) {
  for (const [id, standard] of Object.entries(FIELDS)) {
    part(id).value = values[id] ?? standard;
    // A menu refuses a value that it does not offer.
    part(id).value ||= standard;
  }
  part('own-proof').toggleAttribute('open', part('proof').value !== '');
  explain();
}

/** @param {string} name */
async function loadExample(name) {
  part('example').value = name;
  load({ clauses: await (await fetch(`examples/${name}.txt`)).text() });
}

function followLink() {
  const values = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
  part('example').value = '';
  if (values.clauses) load(values);
  else loadExample('first');
}

for (const id of ['clauses', 'proof']) {
  part(id).addEventListener('input', () => (part('example').value = ''));
  part(id).addEventListener('dragover', (event) => event.preventDefault());
  part(id).addEventListener('drop', async (event) => {
    const file = event.dataTransfer?.files[0];
    if (!file) return;
    event.preventDefault();
    const text = await file.text();
    part(id).value = text.length > LONGEST_SHOWN ? `# ${file.name} is loaded, but too long to show.` : text;
    largeFiles[id] = { shown: part(id).value, text };
    part('example').value = '';
    explain();
  });
}
part('problem').addEventListener('submit', (event) => {
  event.preventDefault();
  explain();
});
part('exercise').addEventListener('submit', (event) => {
  event.preventDefault();
  /** @type {(text: string) => void} */
  const say = (text) => void (part('judgement').textContent = text);
  /** @type {(fault: string | null) => void} */
  const onAnswer = (fault) => say(fault ? `✗ Not yet: ${fault}.` : '✓ Right. That meets every condition.');
  work({ clauses: told, formulas: part('guess').value }, onAnswer, say);
});
part('example').addEventListener('change', () => part('example').value && loadExample(part('example').value));
part('system').addEventListener('change', () => explain(true));
part('minimize').addEventListener('change', () => explain());
part('stop').addEventListener('click', stop);
part('share').addEventListener('click', async () => {
  let status = 'The input is too long for a link. Share it as a file.';
  if (updateLink()) {
    const copied = await navigator.clipboard?.writeText(location.href).then(() => true, () => false);
    status = copied ? 'Copied. The link holds the input.' : 'The address bar now holds the input. Copy it from there.';
  }
  part('status').textContent = status;
});
addEventListener('hashchange', followLink);
followLink();
