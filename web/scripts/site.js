// Builds the playground as a static site in dist/.

import { cpSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

import { build } from 'esbuild';

const web = resolve(import.meta.dirname, '..');
const dist = join(web, 'dist');

/**
 * The licence of drupe, and of each package that the bundle has code from.
 * @param {string[]} inputs
 * @returns {string}
 */
function licences(inputs) {
  const packages = new Set(inputs.flatMap((path) => /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  const texts = [...packages].sort().map((folder) => {
    const file = readdirSync(join(web, folder)).find((name) => /^licen[cs]e/i.test(name));
    if (!file) throw new Error(`${folder} has no licence`);
    return `${folder.split('node_modules/').at(-1)}\n\n${readFileSync(join(web, folder, file), 'utf8')}`;
  });
  return [`drupe\n\n${readFileSync(join(web, '../LICENSE-MIT'), 'utf8')}`, ...texts].join('\n\n');
}

/** @param {Uint8Array} module The site's own WebAssembly module. */
export async function buildSite(module) {
  rmSync(dist, { recursive: true, force: true });
  const { metafile } = await build({
    absWorkingDir: web,
    entryPoints: { main: 'playground/main.js', worker: 'playground/engine/worker.js', offline: 'playground/offline.js', style: 'playground/style.css' },
    outdir: dist,
    bundle: true,
    minify: true,
    metafile: true,
    loader: { '.txt': 'text', '.html': 'text' },
  });
  cpSync(join(web, 'playground/index.html'), join(dist, 'index.html'));
  writeFileSync(join(dist, 'playground.wasm'), module);
  writeFileSync(join(dist, 'licences.txt'), licences(Object.keys(metafile.inputs)));
}
