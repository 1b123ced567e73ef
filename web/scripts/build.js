// Builds the package in lib/, and the playground in dist/. With `package` or `site`, only that one.

import { cpSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

import { bundle } from './bundle.js';
import { compile } from './module.js';
import { buildSite } from './site.js';

const web = resolve(import.meta.dirname, '..');
const [only] = process.argv.slice(2);
if (only !== undefined && !['package', 'site'].includes(only)) {
  console.error(`There is no \`${only}\` to build, only \`package\` and \`site\`.`);
  process.exit(1);
}

if (only !== 'site') {
  // This takes seconds to load, and the site does without it.
  const { split } = await import('./split.js');
  const { main, parts } = split(compile('package'));
  for (const [name, bytes] of Object.entries({ drupe: main, ...parts })) writeFileSync(join(web, `lib/${name}.wasm`), bytes);
  for (const name of ['LICENSE-MIT', 'LICENSE-APACHE']) cpSync(join(web, '..', name), join(web, 'lib', name));
  await bundle(main, parts);
}
if (only !== 'package') await buildSite(compile('site'));
