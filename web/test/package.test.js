// Loads the package as its users do, from the node_modules of a project of their own.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { runInNewContext } from 'node:vm';

import * as esbuild from 'esbuild';
import * as vite from 'vite';

const project = mkdtempSync(join(tmpdir(), 'drupe-'));
after(() => rmSync(project, { recursive: true }));
for (const name of ['package.json', 'lib']) {
  cpSync(join(import.meta.dirname, '..', name), join(project, 'node_modules/drupe', name), { recursive: true });
}

const IMPORT = "import { Solver, explain } from 'drupe';";
const SOLVE = `const solver = new Solver(); solver.addClause([-1]);
  const answer = JSON.stringify([solver.solve().model, explain('A: p\\nB: !p').formulas]);`;
const ANSWER = '[[-1],["p"]]';

function write(name, text) {
  writeFileSync(join(project, name), text);
  return join(project, name);
}

const node = (...words) => execFileSync(process.execPath, words, { encoding: 'utf8' }).trim();

/** What a script posts, given no more than a worker has, and no way to fetch. */
function postedBy(script) {
  const posted = [];
  runInNewContext(script, { TextDecoder, TextEncoder, atob, performance, postMessage: (message) => posted.push(message) });
  return posted;
}

test('it loads by import, and by require', () => {
  assert.equal(node(write('main.mjs', `${IMPORT} ${SOLVE} console.log(answer);`)), ANSWER);
  assert.equal(node(write('main.cjs', `const { Solver, explain } = require('drupe'); ${SOLVE} console.log(answer);`)), ANSWER);
});

test('esbuild bundles it for a page and for Node', async () => {
  const page = write('page.js', `${IMPORT} ${SOLVE} postMessage(answer);`);
  const { outputFiles } = await esbuild.build({ entryPoints: [page], bundle: true, write: false });
  assert.deepEqual(postedBy(outputFiles[0].text), [ANSWER]);

  const [tool, outfile] = [write('tool.js', `${IMPORT} ${SOLVE} console.log(answer);`), join(project, 'out/tool.cjs')];
  await esbuild.build({ entryPoints: [tool], bundle: true, platform: 'node', outfile });
  assert.equal(node(outfile), ANSWER);
});

test('a bundle holds only the parts that its code can call', async () => {
  const page = write('part.js', `${IMPORT} ${SOLVE} postMessage(answer);`);
  const { outputFiles } = await esbuild.build({ entryPoints: [page], bundle: true, write: false });
  const holds = (name) => outputFiles[0].text.includes(readFileSync(join(project, `node_modules/drupe/lib/${name}.wasm`), 'base64'));
  assert.deepEqual(['drupe', 'explain', 'checker', 'smt'].map(holds), [true, true, false, false]);
});

test('Vite builds a worker with it', async () => {
  write('worker.js', `${IMPORT} ${SOLVE} postMessage(answer);`);
  write('index.html', `<script type="module">new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });</script>`);
  await vite.build({ root: project, configFile: false, logLevel: 'error' });
  const assets = join(project, 'dist/assets');
  const worker = readdirSync(assets).find((name) => name.startsWith('worker'));
  assert.deepEqual(postedBy(readFileSync(join(assets, worker), 'utf8')), [ANSWER]);
});
