// Compiles the crate in this folder to WebAssembly.
//
// The Rust toolchain needs the target wasm32-unknown-unknown, which rustup is asked to add.
// DRUPE_WASM_TOOLCHAIN may name the folder of another toolchain that has it.

import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';

const TARGET = 'wasm32-unknown-unknown';
const FLAGS = {
  // These tell `split.js` what refers to what.
  package: ['--', '-C', 'link-arg=--emit-relocs'],
  // The linker would otherwise pad each address to five bytes.
  site: ['--features', 'site', '--', '-C', 'strip=symbols', '-C', 'link-arg=--compress-relocations'],
};
const web = resolve(import.meta.dirname, '..');
const toolchain = process.env.DRUPE_WASM_TOOLCHAIN;
const PATH = toolchain ? `${join(toolchain, 'bin')}${delimiter}${process.env.PATH}` : process.env.PATH;
const options = { cwd: web, env: { ...process.env, PATH } };

function requireTarget() {
  const libraries = execFileSync('rustc', ['--print', 'target-libdir', '--target', TARGET], options);
  if (existsSync(libraries.toString().trim())) return;
  if (spawnSync('rustup', ['target', 'add', TARGET], { ...options, stdio: 'inherit' }).status !== 0) {
    console.error(`Rust has no target ${TARGET}. docs/embedding.md tells how to get one.`);
    process.exit(1);
  }
}

/**
 * @param {'package' | 'site'} kind
 * @returns {Uint8Array}
 */
export function compile(kind) {
  requireTarget();
  const folder = resolve(web, '../target/web');
  const flags = ['--locked', '--package', 'drupe-wasm', '--profile', 'wasm', '--target', TARGET];
  execFileSync('cargo', ['rustc', ...flags, '--target-dir', folder, ...FLAGS[kind]], { ...options, stdio: 'inherit' });
  return readFileSync(join(folder, TARGET, 'wasm/drupe_wasm.wasm'));
}
