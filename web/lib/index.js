// Drupe for JavaScript. Every call blocks until it is done, so a page should use a worker.

import { call, generation } from './bridge.js';
import { btorPart, checkerPart } from './module.js';
import { INTERPOLATION, LIMITS, QUERY, SETTINGS, only } from './options.js';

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
/** @typedef {import('./types.js').Query} Query */
/** @typedef {import('./types.js').Settings} Settings */
/** @typedef {import('./types.js').Shape} Shape */
/** @typedef {import('./types.js').Unknown} Unknown */
/** @typedef {import('./types.js').Verdict} Verdict */

const MOST_VARIABLES = 2 ** 31 - 1;
const MOST_GROUPS = 2 ** 22;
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
    if (typeof clause !== 'object' || clause === null || !(Symbol.iterator in clause)) {
      throw new TypeError(`${String(clause)} is not a clause: use an array of literals`);
    }
    const lits = [...clause];
    if (!Number.isInteger(group) || group < 1 || group > MOST_GROUPS) {
      throw new Error(`${String(group)} is not a group: use a whole number from 1 to ${MOST_GROUPS}`);
    }
    for (const lit of lits) {
      if (!Number.isInteger(lit) || lit === 0 || Math.abs(lit) > MOST_VARIABLES) {
        throw new Error(`${String(lit)} is not a literal: use a non-zero whole number of 31 bits`);
      }
    }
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
   * @returns {any}
   */
  call(name, fields, file) {
    this.#requireLife();
    this.#flush();
    return call(name, { ...fields, handle: this.#handle }, file);
  }

  free() {
    if (this.#born === generation()) call('free', { handle: this.#handle });
    this.#born = -1;
  }

  #flush() {
    const packed = Int32Array.from(this.#batch.splice(0));
    if (packed.length > 0) call('clauses', { handle: this.#handle }, new Uint8Array(packed.buffer));
  }

  #requireLife() {
    if (this.#born !== generation()) throw new Error('the solver has been freed');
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
    return this.#remote.call('solve', only(query, QUERY));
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
    return this.#remote.call('solve', only(query, [...QUERY, 'select']));
  }

  /**
   * The interpolants of the last query, which must have been unsatisfiable.
   * @param {InterpolationOptions} [options]
   * @returns {Interpolants | Unknown}
   */
  interpolants(options = {}) {
    return this.#remote.call('interpolants', only(options, INTERPOLATION));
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
