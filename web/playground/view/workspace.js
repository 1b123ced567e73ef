// The playground's own side of the page: the menu of problems, the two editors, and files.

import { Engine } from '../engine/engine.js';
import { EXAMPLES } from '../state/examples.js';
import { adopt, discard, drafts, edit, isDraft, open, source } from '../state/shelf.js';
import { state, watch } from '../state/state.js';
import { html, onClick, option, part } from './dom.js';
import { Editor } from './editor.js';
import { report } from './status.js';

/** @typedef {'clauses' | 'proof'} Role */

/** The module refuses more text than this too. */
const MOST_MEGABYTES = 20;
const engine = new Engine();

const editors = {
  clauses: new Editor(part('clauses'), 'The clauses', (clauses) => edit({ clauses })),
  proof: new Editor(part('proof'), 'Your DRUP proof', (proof) => edit({ proof })),
};

/** A message starts with the name of the text that it is about. @param {import('../engine/engine.js').Fault | null} fault */
export function markFault(fault) {
  for (const [role, editor] of Object.entries(editors)) editor.mark(fault?.message.startsWith(`${role}:`) ? fault : null);
}

/** @param {boolean} isNamed */
export function explainProofs(isNamed) {
  part('proof-help').textContent = isNamed
    ? 'One lemma a line, with the names of your variables, such as p !q. The last is 0, the empty clause.'
    : 'With GCNF, a lemma is numbers that end in 0, such as 1 -2 0. The last is a lone 0, the empty clause.';
}

/** @type {(clauses: string) => string} */
const title = (clauses) => clauses.slice(0, 200).replaceAll('#', '').trim().replace(/\s*\n\s*/g, '; ').slice(0, 40) || 'Empty';

function render() {
  editors.clauses.show(state.clauses);
  editors.proof.show(state.proof);
  if (state.proof) part('own-proof').setAttribute('open', '');
  const own = drafts().map(({ name, clauses, proof }) => option(name, title(clauses) + (proof ? ', with a proof' : '')));
  const examples = Object.entries(EXAMPLES).map(([id, { title }]) => option(`example/${id}`, title));
  part('sources').replaceChildren(
    html('optgroup', { label: 'Examples' }, ...examples),
    html('optgroup', { label: 'Your drafts' }, ...own, option('', 'Start a new one')),
  );
  part('sources').value = source;
  part('discard').hidden = !isDraft(source);
}

/**
 * A file that cannot be read changes nothing, and one that can starts a new draft.
 * @param {File} file
 * @param {Role} role
 */
async function load(file, role) {
  try {
    if (file.size > MOST_MEGABYTES << 20) throw new Error(`${file.name}: it holds more than ${MOST_MEGABYTES} MB`);
    const result = await engine.run('open', new Uint8Array(await file.arrayBuffer()), { name: file.name });
    const text = result.text.replace(/^\uFEFF/, '');
    const isProof = role === 'proof' || result.isProof || /\.(drup|drat|lrat)(\.\w+)?$/i.test(file.name);
    adopt(isProof ? { ...state, proof: text, step: '1' } : { clauses: text });
  } catch (error) {
    report(error);
  }
}

export function startWorkspace() {
  watch(['clauses', 'proof'], render);
  part('sources').addEventListener('change', () => {
    const name = part('sources').value;
    if (name) open(name);
    else adopt({ clauses: 'A: p\nB: !p\n' });
  });
  onClick('discard', () => {
    if (!confirm('Delete this draft for good?')) return;
    discard();
    render();
  });

  /** @type {Role} */
  let picked = 'clauses';
  for (const role of /** @type {Role[]} */ (['clauses', 'proof'])) {
    onClick(`open-${role}`, () => {
      picked = role;
      part('picker').click();
    });
  }
  part('picker').addEventListener('change', async () => {
    const file = part('picker').files?.[0];
    if (file) await load(file, picked);
    part('picker').value = '';
  });

  addEventListener('dragover', (event) => event.dataTransfer?.types.includes('Files') && event.preventDefault());
  // This comes before the editors, which would paste the file's bytes.
  addEventListener('drop', (event) => {
    const file = event.dataTransfer?.files[0];
    if (!file) return;
    event.preventDefault();
    event.stopPropagation();
    load(file, part('own-proof').contains(/** @type {Node} */ (event.target)) ? 'proof' : 'clauses');
  }, { capture: true });
}
