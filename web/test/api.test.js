import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync, readdirSync } from 'node:fs';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';

import { Interpolator, Solver, checkModel, explain, judge } from '../lib/index.js';
import { drupe, example, hardClauses, run } from './support.js';

const gzipped = (name) => gzipSync(readFileSync(new URL(`../lib/${name}`, import.meta.url))).length;

test('the module is at most 400 KB gzipped', () => {
  assert.ok(gzipped('drupe.wasm') <= 400_000, `it has ${gzipped('drupe.wasm')} bytes`);
});

test('each part is at most 200 KB gzipped', () => {
  const parts = readdirSync(new URL('../lib', import.meta.url)).filter((name) => name.endsWith('.wasm') && name !== 'drupe.wasm');
  assert.ok(parts.includes('checker.wasm') && parts.includes('explain.wasm'));
  for (const name of parts) assert.ok(gzipped(name) <= 200_000, `${name} has ${gzipped(name)} bytes`);
});

test('a solver answers one query after another', () => {
  const solver = new Solver({ set: { lucky: false } });
  solver.addClause([-1, 2]);
  solver.addDimacs('p cnf 3 1\n-2 3 0\n');
  assert.deepEqual(solver.solve({ assume: [1] }), { status: 'sat', model: [1, 2, 3] });
  assert.deepEqual(solver.solve({ assume: [4, 1, -3] }), { status: 'unsat', failed: [1, -3] });
  assert.equal(solver.solve({ assume: [1], constrain: [-2, -3] }).status, 'unsat');
  solver.addClause(new Int32Array([-3]));
  assert.deepEqual(solver.solve().model.slice(0, 3), [-1, -2, -3]);
});

test('each limit gives "unknown", and the solver goes on', () => {
  const solver = new Solver();
  hardClauses().forEach((clause) => solver.addClause(clause));
  assert.match(solver.solve({ conflicts: 10 }).reason, /conflict/);
  assert.match(solver.solve({ seconds: 0.05 }).reason, /time/);
  assert.match(solver.solve({ megabytes: 0 }).reason, /memory/);
  solver.addClause([]);
  assert.equal(solver.solve().status, 'unsat');
});

test('an interpolator gives what the command line gives', () => {
  const solver = new Interpolator();
  solver.addDimacs(readFileSync(example('counter.gcnf')));
  assert.equal(solver.solve().status, 'unsat');
  const expected = drupe('itp', example('counter.gcnf'), '--system', 'pudlak', '-o', '-');
  assert.equal(solver.interpolants({ system: 'pudlak' }).aiger, expected);
  assert.equal(solver.interpolants({ cut: 2 }).formulas.length, 1);
});

test('assumptions have groups, and selectors have none', () => {
  const solver = new Interpolator();
  solver.addClause(1, [-9, -5, 1]);
  solver.addClause(2, [-9, -1, 2]);
  assert.throws(() => solver.interpolants(), /no refutation/);
  assert.equal(solver.solve({ select: [9], assume: [[1, 5]], constrain: [2, [-2]] }).status, 'unsat');
  assert.deepEqual(solver.interpolants().formulas, ['x1']);
});

test('the model checker gives evidence either way', () => {
  const digit = readFileSync(example('digit.btor2'), 'utf8');
  const unsafe = checkModel(digit, { engine: 'bmc' });
  assert.deepEqual([unsafe.status, unsafe.properties, unsafe.safeSteps], ['unsafe', [1], 7]);
  assert.match(unsafe.witness, /^sat\nb1\n/);
  const safe = digit.replace(/18 bad.*/, '');
  for (const engine of ['portfolio', 'avy']) assert.match(checkModel(safe, { engine }).certificate, /^aag /);
  assert.equal(checkModel(safe, { engine: 'bmc', seconds: 0.05 }).status, 'unknown');
  assert.equal(checkModel('aag 1 0 1 0 0 1\n2 3\n2\n').witness, '1\nb0\n0\n\n\n.\n');
});

test('every option of the command line can be set', () => {
  for (const { name, min, max } of JSON.parse(run('options', '--json')).options) {
    new Solver({ set: { [name]: max } }).free();
    assert.throws(() => new Solver({ set: { [name]: min - 1 } }), { message: new RegExp(`takes ${min} to ${max}`) });
  }
  const aiger = (settings, options) => {
    const solver = new Interpolator(settings);
    solver.addDimacs(readFileSync(example('counter.gcnf')));
    solver.solve();
    return solver.interpolants(options).aiger;
  };
  const expected = drupe('itp', example('counter.gcnf'), '--set', 'system=dual-mcmillan', '--set', 'effort=0', '-o', '-');
  assert.equal(aiger({ set: { system: 'dual-mcmillan' } }, { set: { effort: 0 } }), expected);
  assert.notEqual(aiger({}, {}), expected);
});

test('any collection of literals counts in a query', () => {
  const solver = new Solver();
  solver.addClause([1]);
  for (const assume of [new Set([-1]), Int32Array.of(-1)]) assert.equal(solver.solve({ assume }).status, 'unsat');
});

test('explains, and judges a guess', () => {
  const clauses = 'A: p\nA: !p q\nB: !q';
  assert.deepEqual(explain(clauses).formulas, ['q']);
  assert.equal(judge(clauses, 'q'), null);
  assert.match(judge(clauses, 'p'), /reads p, which is not shared/);
  assert.match(judge(clauses, '!q'), /does not follow from A: take .*q = true/);
});

test('a solver outlives the loading of parts, which share its memory', () => {
  const fresh = JSON.stringify(new URL('../lib/index.js', import.meta.url));
  const script = `const { Solver, checkModel, judge } = await import(${fresh});
    const solver = new Solver();
    solver.addDimacs('1 2 0 -1 0');
    const check = () => checkModel('aag 1 0 1 0 0 1\\n2 3\\n2\\n').status;
    console.log(check(), judge('A: p\\nB: !p', 'p'), check(), solver.solve().model);`;
  assert.equal(execFileSync(process.execPath, ['--input-type=module', '-e', script], { encoding: 'utf8' }), 'unsafe null unsafe [ -1, 2 ]\n');
});

test('bad input throws its cause, and loses nothing', () => {
  const solver = new Solver();
  solver.addClause([1]);
  const refusals = [
    [() => solver.addClause([-1, 0]), /0 is not a literal/],
    [() => solver.addClause([2 ** 31]), /not a literal/],
    [() => solver.addClause(['1']), /not a literal/],
    [() => solver.addDimacs('-1 0\n1 x 0\n'), /^input:2: expected a literal/],
    [() => solver.addDimacs(gzipSync('1 0\n')), /use a file that is not compressed/],
    [() => solver.addDimacs(undefined), /string or a Uint8Array/],
    [() => solver.solve({ assume: [1.5] }), /`assume` must be/],
    [() => solver.solve({ assumptions: [-1] }), /no option `assumptions`/],
    [() => solver.solve(new Set([-1])), /options must be an object/],
    [() => solver.solve({ assume: () => [-1] }), /`assume` cannot be a function/],
    [() => solver.addClause(-1, 2), /-1 is not a clause/],
    [() => new Solver({ set: new Map([['vivify', 0]]) }), /`set` must be an object/],
    [() => new Interpolator().addDimacs('1 0', 2 ** 31), /above the limit/],
    [() => solver.solve({ seconds: NaN }), /`seconds` must be/],
    [() => new Solver({ set: { stable: 9 } }), /takes 0 to 2/],
    [() => new Solver({ preset: 'fast' }), /no preset/],
    [() => new Interpolator().addClause(0, [1]), /not a group/],
    [() => checkModel('aag 4000000000 1'), /^model:1:/],
    [() => explain('A: p\nB: !p q', { proof: 'q\n0' }), /^proof:2: /],
    [() => explain('A: p\nB: !p', { system: 'craig' }), /no interpolation system/],
  ];
  for (const [misuse, message] of refusals) assert.throws(misuse, { message });
  assert.deepEqual(solver.solve(), { status: 'sat', model: [1] });
  solver.free();
  solver.free();
  assert.throws(() => solver.solve(), /freed/);
});
