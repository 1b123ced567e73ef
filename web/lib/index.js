// Drupe for JavaScript. Every call blocks until it is done, so a page should use a worker.

import { call, generation } from './bridge.js';
import { btorPart, checkerPart, propagatorPart } from './module.js';
import { INTERPOLATION, LIMITS, QUERY, SETTINGS, clauseOf, groupOf, only } from './options.js';
import { conversing } from './propagator.js';

export * from './explain.js';
export * from './smt.js';

/** @typedef {import('./types.js').Answer} Answer */
/** @typedef {import('./types.js').ColouredQuery} ColouredQuery */
/** @typedef {import('./types.js').File} File */
/** @typedef {import('./types.js').InterpolationOptions} InterpolationOptions */
/** @typedef {import('./types.js').Interpolants} Interpolants */
/** @typedef {import('./types.js').Limits} Limits */
/** @typedef {import('./types.js').Lit} Lit */
/** @typedef {import('./types.js').ModelOptions} ModelOptions */
/** @typedef {import('./types.js').Propagator} Propagator */
/** @typedef {import('./types.js').Query} Query */
/** @typedef {import('./types.js').Search} Search */
/** @typedef {import('./types.js').Settings} Settings */
/** @typedef {import('./types.js').Shape} Shape */
/** @typedef {import('./types.js').Unknown} Unknown */
/** @typedef {import('./types.js').Verdict} Verdict */
/** @typedef {import('./types.js').View} View */

/** Clauses cross into the module in batches of about this many numbers. */
const BATCH = 1 << 16;

/** @type {FinalizationRegistry<{ handle: number, born: number }>} */
const forgotten = new FinalizationRegistry(({ handle, born }) => {
  if (born === generation()) call('free', { handle });
});

/** A solver inside the module, with the clauses that are on their way to it. */
class Remote {
  #handle;
  #born = generation();
  /** @type {number[]} */
  #batch = [];
  #isSolving = false;

  /**
   * @param {string} kind
   * @param {Settings} settings
   */
  constructor(kind, settings) {
    /** @type {number} */
    this.#handle = call(kind, only(settings, SETTINGS));
    forgotten.register(this, { handle: this.#handle, born: this.#born });
  }

  /**
   * @param {number} group
   * @param {Iterable<Lit>} clause
   */
  add(group, clause) {
    const lits = clauseOf(clause);
    groupOf(group);
    this.#requireLife();
    this.#batch.push(group);
    for (const lit of lits) this.#batch.push(lit);
    this.#batch.push(0);
    if (this.#batch.length > BATCH) this.#flush();
  }

  /**
   * @param {string} name
   * @param {object} fields
   * @param {File} [file]
   * @param {import('./bridge.js').Part} [part]
   * @returns {any}
   */
  call(name, fields, file, part) {
    this.#requireLife();
    this.#flush();
    return call(name, { ...fields, handle: this.#handle }, file, part);
  }

  /**
   * @param {{ propagator?: Propagator }} query
   * @returns {Answer}
   */
  solve({ propagator, ...fields }) {
    if (propagator === undefined) return this.call('solve', fields);
    this.#requireLife();
    this.#flush();
    this.#isSolving = true;
    try {
      return conversing(propagator, () => call('solve', { ...fields, lazy: Boolean(propagator.lazy), handle: this.#handle }, '', propagatorPart));
    } finally {
      this.#isSolving = false;
    }
  }

  free() {
    this.#requireRest();
    if (this.#born === generation()) call('free', { handle: this.#handle });
    this.#born = -1;
  }

  #flush() {
    const packed = Int32Array.from(this.#batch.splice(0));
    if (packed.length > 0) call('clauses', { handle: this.#handle }, new Uint8Array(packed.buffer));
  }

  #requireLife() {
    if (this.#born !== generation()) throw new Error('the solver has been freed');
    this.#requireRest();
  }

  #requireRest() {
    if (this.#isSolving) throw new Error('a solver cannot be called by its own propagator: use the search');
  }
}

/** An incremental SAT solver. Variables need no declaring, and clauses may be added at any time. */
export class Solver {
  #remote;

  /** @param {Settings} [settings] */
  constructor(settings = {}) {
    this.#remote = new Remote('solver', settings);
  }

  /** @param {Iterable<Lit>} clause */
  addClause(clause) {
    this.#remote.add(1, clause);
  }

  /**
   * Adds all clauses of a DIMACS file, or none if it is malformed.
   * @param {File} file
   */
  addDimacs(file) {
    this.#remote.call('dimacs', {}, file ?? null);
  }

  /**
   * @param {Query} [query]
   * @returns {Answer}
   */
  solve(query = {}) {
    return this.#remote.solve(only(query, QUERY));
  }

  /** Lets a propagator hear and speak of these variables. @param {Iterable<number>} variables */
  observe(variables) {
    this.#remote.call('observe', { variables: variables ?? null }, '', propagatorPart);
  }

  /** @param {Iterable<number>} variables */
  unobserve(variables) {
    this.#remote.call('unobserve', { variables: variables ?? null }, '', propagatorPart);
  }

  /** Frees the solver now. Garbage collection would do so later. */
  free() {
    this.#remote.free();
  }
}

/** An incremental SAT solver over groups of clauses, whose refutations can be interpolated. */
export class Interpolator {
  #remote;

  /** @param {Settings} [settings] */
  constructor(settings = {}) {
    this.#remote = new Remote('interpolator', settings);
  }

  /**
   * @param {number} group From 1.
   * @param {Iterable<Lit>} clause
   */
  addClause(group, clause) {
    this.#remote.add(group, clause);
  }

  /**
   * Adds all clauses of a GCNF file, or those of a CNF file to one group.
   * @param {File} file
   * @param {number} [group]
   */
  addDimacs(file, group) {
    this.#remote.call('dimacs', { group }, file ?? null);
  }

  /**
   * @param {ColouredQuery} [query]
   * @returns {Answer}
   */
  solve(query = {}) {
    return this.#remote.solve(only(query, [...QUERY, 'select']));
  }

  /**
   * The interpolants of the last query, which must have been unsatisfiable.
   * @param {InterpolationOptions} [options]
   * @returns {Interpolants | Unknown}
   */
  interpolants(options = {}) {
    return this.#remote.call('interpolants', only(options, INTERPOLATION));
  }

  /** Lets a propagator hear and speak of these variables. @param {Iterable<number>} variables */
  observe(variables) {
    this.#remote.call('observe', { variables: variables ?? null }, '', propagatorPart);
  }

  /** @param {Iterable<number>} variables */
  unobserve(variables) {
    this.#remote.call('unobserve', { variables: variables ?? null }, '', propagatorPart);
  }

  /** Frees the solver now. Garbage collection would do so later. */
  free() {
    this.#remote.free();
  }
}

/**
 * Checks the safety properties of an AIGER or bit-vector BTOR2 model.
 * @param {File} model
 * @param {ModelOptions} [options]
 * @returns {Verdict}
 */
export function checkModel(model, options = {}) {
  const fields = only(options, [...LIMITS, ...SETTINGS, 'engine']);
  const verdict = call('checkModel', fields, model, checkerPart);
  if (verdict) return verdict;
  call('readBtor2', fields, model, btorPart);
  return call('checkModel', fields, model, checkerPart);
}
