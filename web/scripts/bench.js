// Times the module beside the native binary: `node bench.js DRUPE FILE.cnf...`, on plain CNF files.

import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { gzipSync } from 'node:zlib';

import { Solver } from '../lib/index.js';

/** Added to both times, so that instant runs do not decide the mean. */
const NOISE = 0.05;
const [binary, ...files] = process.argv.slice(2);
if (files.length === 0) {
  console.error('usage: node bench.js DRUPE FILE.cnf...');
  process.exit(1);
}

/**
 * @param {() => string} solve
 * @returns {{ status: string, seconds: number }}
 */
function timed(solve) {
  const start = performance.now();
  return { status: solve(), seconds: (performance.now() - start) / 1000 };
}

let logs = 0;
for (const file of files) {
  const native = timed(() => ({ 10: 'sat', 20: 'unsat' })[spawnSync(binary, ['solve', '-n', file]).status ?? 0] ?? 'no answer');
  const solver = new Solver();
  const wasm = timed(() => {
    solver.addDimacs(readFileSync(file));
    return solver.solve().status;
  });
  solver.free();
  if (wasm.status !== native.status) throw new Error(`${file}: ${wasm.status} against ${native.status}`);
  logs += Math.log((wasm.seconds + NOISE) / (native.seconds + NOISE));
  console.log(`${basename(file)} native=${native.seconds.toFixed(2)} wasm=${wasm.seconds.toFixed(2)}`);
}
const packed = gzipSync(readFileSync(new URL('../lib/drupe.wasm', import.meta.url))).length;
console.log(`files=${files.length} vs_native=${Math.exp(logs / files.length).toFixed(2)} gzipped_bytes=${packed}`);
