import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';

import { Script, WordSolver } from '../lib/index.js';
import { example } from './support.js';

test('a script is run a piece at a time', () => {
  const script = new Script();
  assert.equal(script.run('(declare-const x (_ BitVec 8)) (assert (= (bvmul x #x03) #x01))'), '');
  assert.equal(script.run('(check-sat) (get-value (x))'), 'sat\n((x #xab))\n');
  assert.equal(script.run('\n(assert y)'), '(error "line 2: `y` is not declared")\n');
  assert.equal(script.run('(check-sat)', { seconds: 0 }), 'unknown\n');
  script.free();
  assert.throws(() => script.run('(check-sat)'), /freed/);
});

test('a script gives the interpolants of the tutorial', () => {
  assert.equal(new Script().run(readFileSync(example('smt/search.smt2'))), 'unsat\n(\n  (bvule hi0 n)\n  (bvule hi1 n)\n  (bvule lo2 n)\n)\n');
});

test('terms are solved in scopes and under assumptions', () => {
  const solver = new WordSolver();
  const [x, p] = [solver.bitVector('x', 70), solver.bool('p')];
  const top = solver.apply(['extract', 69, 66], x);
  assert.deepEqual([x.width, top.width, p.width], [70, 4, null]);
  solver.assert(solver.apply('=', solver.apply('bvadd', x, solver.constant(2, 70)), solver.constant(-1n, 70)));
  assert.deepEqual(solver.check({ assume: [p] }), { status: 'sat' });
  assert.deepEqual([x, top, p].map((term) => solver.value(term)), [2n ** 70n - 3n, 15n, true]);

  solver.push();
  solver.assert(solver.apply('not', p));
  assert.throws(() => solver.value(x), /needs the answer `sat`/);
  const { failed } = solver.check({ assume: [solver.bool('idle'), p] });
  assert.deepEqual(failed.map(String), ['p']);
  solver.pop();
  assert.equal(solver.check({ assume: [p] }).status, 'sat');
  assert.equal(solver.check({ assume: [solver.bool(false)] }).status, 'unsat');
});

test('interpolants are terms', () => {
  const solver = new WordSolver();
  const [x, y, z] = ['x', 'y', 'z'].map((name) => solver.bitVector(name, 32));
  const groups = [solver.apply('bvult', x, y), solver.apply('bvule', y, z), solver.apply('bvule', z, x)];
  const { terms } = solver.interpolants(groups);
  assert.deepEqual(terms.map(String), ['(bvult x y)', '(bvult x z)']);
  assert.equal(String(solver.substitute(terms[1], [[x, z], [z, x]])), '(bvult z x)');
  assert.deepEqual(solver.interpolants(groups, { starts: [0, 1, 0] }).terms.map(String), ['(bvult x y)', '(bvule y z)']);
  assert.deepEqual(solver.interpolants(groups.slice(1)), { status: 'sat' });
  assert.equal(solver.interpolants(groups, { seconds: 0 }).status, 'unknown');
});

test('misuse of terms throws, and the solver goes on', () => {
  const solver = new WordSolver();
  const x = solver.bitVector('x', 8);
  for (const [misuse, message] of [
    [() => solver.bitVector('y', 0), /1 to 1048576 bits/],
    [() => solver.constant(256, 8), /no word of 8 bits/],
    [() => solver.constant(1.5, 8), /not a constant/],
    [() => solver.apply('bvplus', x, x), /no function `bvplus`/],
    [() => solver.apply('and'), /needs operands/],
    [() => solver.apply('bvadd', x, 1), /1 is not a term of this solver/],
    [() => solver.apply('bvadd', x, solver.constant(1, 4)), /4 bits, not 8/],
    [() => solver.assert(x), /expected Bool/],
    [() => solver.assert(new WordSolver().bool('p')), /p is not a term of this solver/],
    [() => solver.pop(), /no scope/],
    [() => solver.check({ asume: [] }), /no option `asume`/],
    [() => solver.interpolants([]), /two groups/],
  ]) {
    assert.throws(misuse, message);
  }
  assert.equal(solver.check().status, 'sat');
});
