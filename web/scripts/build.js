// Builds the package in lib/, and the playground in dist/. With `package` or `site`, only that one.

import { cpSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

import { compile } from './module.js';
import { buildSite } from './site.js';

const web = resolve(import.meta.dirname, '..');
const [only] = process.argv.slice(2);
if (only !== undefined && !['package', 'site'].includes(only)) {
  console.error(`There is no \`${only}\` to build, only \`package\` and \`site\`.`);
  process.exit(1);
}

if (only !== 'site') {
  writeFileSync(join(web, 'lib/drupe.wasm'), compile('package'));
  for (const name of ['LICENSE-MIT', 'LICENSE-APACHE']) cpSync(join(web, '..', name), join(web, 'lib', name));
  await import('./bundle.js');
}
if (only !== 'package') await buildSite(compile('site'));
