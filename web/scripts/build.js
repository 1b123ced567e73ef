// Builds lib/drupe.wasm, and the playground as a static site in dist/.
//
// The Rust toolchain needs the target wasm32-unknown-unknown, which rustup is asked to add.
// DRUPE_WASM_TOOLCHAIN may name the folder of another toolchain that has it.

import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, existsSync, rmSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';

const TARGET = 'wasm32-unknown-unknown';
const web = resolve(import.meta.dirname, '..');
const toolchain = process.env.DRUPE_WASM_TOOLCHAIN;
const PATH = toolchain ? `${join(toolchain, 'bin')}${delimiter}${process.env.PATH}` : process.env.PATH;
const options = { cwd: web, env: { ...process.env, PATH } };

const libraries = execFileSync('rustc', ['--print', 'target-libdir', '--target', TARGET], options);
if (!existsSync(libraries.toString().trim())) {
  if (spawnSync('rustup', ['target', 'add', TARGET], { ...options, stdio: 'inherit' }).status !== 0) {
    console.error(`Rust has no target ${TARGET}. docs/embedding.md tells how to get one.`);
    process.exit(1);
  }
}
const folder = resolve(web, '../target/web');
const flags = ['--locked', '--package', 'drupe-wasm', '--profile', 'wasm', '--target', TARGET];
// The linker would otherwise pad each address to five bytes.
const compact = ['--', '-C', 'link-arg=--compress-relocations'];
execFileSync('cargo', ['rustc', ...flags, '--target-dir', folder, ...compact], { ...options, stdio: 'inherit' });
cpSync(join(folder, TARGET, 'wasm/drupe_wasm.wasm'), join(web, 'lib/drupe.wasm'));
for (const name of ['LICENSE-MIT', 'LICENSE-APACHE']) cpSync(join(web, '..', name), join(web, 'lib', name));

const dist = join(web, 'dist');
rmSync(dist, { recursive: true, force: true });
cpSync(join(web, 'playground'), dist, { recursive: true });
cpSync(join(web, 'lib'), join(dist, 'lib'), { recursive: true });
cpSync(join(web, '../examples/explain'), join(dist, 'examples'), { recursive: true });
