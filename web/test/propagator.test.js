import assert from 'node:assert/strict';
import { test } from 'node:test';

import { Interpolator, Solver } from '../lib/index.js';

const range = (count) => Array.from({ length: count }, (_, index) => index + 1);

/** At most one variable of each row is true. */
class AtMostOne {
  trail = [];
  starts = [];
  causes = new Map();
  explained = 0;

  constructor(rows, options = { forgettable: true }) {
    Object.assign(this, { rows, options });
  }

  assign(lits, search) {
    assert.equal(search.level(), this.starts.length);
    assert.ok(lits.every((lit) => search.value(lit) === true && search.value(-lit) === false));
    this.trail.push(...lits);
  }

  newLevel() {
    this.starts.push(this.trail.length);
  }

  backtrack(level) {
    this.trail.length = this.starts.splice(level)[0];
  }

  propagate(search) {
    for (const row of this.rows) {
      const chosen = this.trail.find((lit) => row.includes(lit));
      for (const other of chosen ? row.filter((it) => it !== chosen && search.value(it) !== false) : []) {
        this.causes.set(-other, chosen);
        search.imply(-other);
      }
    }
  }

  explain(lit, search) {
    this.explained += 1;
    search.addClause([lit, -this.causes.get(lit)], this.options);
  }

  checkModel(model) {
    return this.rows.every((row) => model.filter((lit) => row.includes(lit)).length <= 1);
  }
}

test('a propagator keeps pigeons apart', () => {
  for (const [pigeons, holes, status] of [[5, 5, 'sat'], [6, 5, 'unsat']]) {
    const [solver, place] = [new Solver(), (pigeon, hole) => (pigeon - 1) * holes + hole];
    for (const pigeon of range(pigeons)) solver.addClause(range(holes).map((hole) => place(pigeon, hole)));
    solver.observe(range(pigeons * holes));
    const propagator = new AtMostOne(range(holes).map((hole) => range(pigeons).map((pigeon) => place(pigeon, hole))));
    const answer = solver.solve({ propagator });
    assert.equal(answer.status, status);
    assert.ok(status === 'sat' ? propagator.checkModel(answer.model) : propagator.explained > 0);
    assert.deepEqual(propagator.starts, []);
  }
});

test('reasons have groups, and share no local variable', () => {
  const solver = new Interpolator();
  for (const [group, clause] of [[1, [1, 2]], [1, [3, -3]], [2, [3]]]) solver.addClause(group, clause);
  solver.observe([1, 2, 3]);
  assert.throws(() => solver.solve({ propagator: new AtMostOne([[1, 2, 3]], { group: 2 }) }), /would become shared/);
  assert.equal(solver.solve({ propagator: new AtMostOne([[1, 2, 3]], { group: 1 }) }).status, 'unsat');
  assert.deepEqual(solver.interpolants().formulas, ['!x3']);
});

test('it decides, backtracks, makes variables and stops', () => {
  const solver = new Solver();
  solver.observe([1]);
  const models = [];
  const steps = [(search) => search.backtrack(0), (search) => search.addClause([search.newVariable()]), (search) => search.observe(7), (search) => search.stop()];
  const propagator = {
    decide: (search) => [-1, -7].find((lit) => search.value(lit) === undefined && (lit === -1 || models.length > 2)),
    checkModel(model, search) {
      assert.ok(search.isDecision(1));
      steps[models.push(model) - 1](search);
      return false;
    },
  };
  assert.equal(solver.solve({ propagator }).status, 'unknown');
  assert.deepEqual(models, [[-1], [-1], [-1, 2], [-1, 2, -7]]);
});

test('a lazy propagator may ask another solver', () => {
  const [solver, oracle] = [new Solver(), new Solver()];
  for (const clause of [[-1], [2], [-3]]) oracle.addClause(clause);
  solver.observe([1, 2, 3]);
  const checkModel = (model, search) => {
    const { status, failed } = oracle.solve({ assume: model, propagator: { checkModel: () => true } });
    if (status === 'unsat') search.addClause(failed.map((lit) => -lit));
    return status === 'sat';
  };
  assert.deepEqual(solver.solve({ propagator: { lazy: true, assign: assert.fail, checkModel } }).model, [-1, 2, -3]);
});

test('each breach throws, and the solver goes on', () => {
  const solver = new Solver();
  solver.addClause([1, 2]);
  solver.observe([1, 2, 3]);
  solver.unobserve([3]);
  let kept;
  for (const [methods, message] of [
    [{ checkModel: undefined }, /needs a method/],
    [{ checkModel: () => false }, /rejected a model/],
    [{ checkModel: async () => true }, /true or false/],
    [{ propagate: (search) => search.imply(3) }, /not observed/],
    [{ propagate: (search) => search.imply(1) }, /must explain 1/],
    [{ propagate: (search) => search.addClause([1, 0.5]) }, /not a literal/],
    [{ propagate: (search) => search.addClause([1], { colour: 1 }) }, /no option `colour`/],
    [{ propagate: () => solver.addClause([1]) }, /its own propagator/],
    [{ propagate: () => solver.free() }, /its own propagator/],
    [{ decide: () => 'x' }, /not a literal/],
    [{ decide: (search) => search.backtrack(5) }, /not below/],
    [{ assign: (_, search) => (kept = search).imply(1) }, /only look/],
    [{ newLevel: () => kept.level() }, /only in the callback/],
    [{ backtrack: () => assert.fail('mine') }, /mine/],
  ]) {
    assert.throws(() => solver.solve({ propagator: { checkModel: () => true, ...methods } }), message);
    assert.deepEqual(solver.solve({ assume: [-1] }).model.slice(0, 2), [-1, 2]);
  }
});
