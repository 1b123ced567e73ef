// Bit-vectors: SMT-LIB scripts, and terms without text. `src/smt.rs` is the other end.

import { call, generation } from './bridge.js';
import { smtPart } from './module.js';
import { LIMITS, SETTINGS, only } from './options.js';

/** @typedef {import('./types.js').Limits} Limits */
/** @typedef {import('./types.js').Unknown} Unknown */
/** @typedef {import('./types.js').WordSettings} WordSettings */
/** @typedef {[place: number, width: number | null]} Identity */

const WORD_SETTINGS = ['system', 'effort'];

/** An instance inside the module. */
class Handle {
  /** It is made on first use, so that a bundler may drop all of this file. @type {FinalizationRegistry<() => void> | undefined} */
  static #forgotten;
  #handle;
  #born = generation();

  /**
   * @param {string} kind
   * @param {WordSettings} settings
   */
  constructor(kind, settings) {
    /** @type {number} */
    this.#handle = call(kind, only(settings, [...SETTINGS, ...WORD_SETTINGS]), '', smtPart);
    Handle.#forgotten ??= new FinalizationRegistry((free) => free());
    Handle.#forgotten.register(this, release.bind(null, this.#handle, this.#born));
  }

  /** @type {(name: string, fields: object, file?: import('./types.js').File) => any} */
  call(name, fields, file) {
    if (this.#born !== generation()) throw new Error('the solver has been freed');
    return call(name, { ...fields, handle: this.#handle }, file, smtPart);
  }

  free() {
    release(this.#handle, this.#born);
  }
}

/** @type {(handle: number, born: number) => void} */
function release(handle, born) {
  if (born === generation()) call('free', { handle }, '', smtPart);
}

/** An SMT-LIB 2.6 script in the logic QF_BV, which is run a piece at a time. */
export class Script {
  #handle;

  /** @param {WordSettings} [settings] */
  constructor(settings = {}) {
    this.#handle = new Handle('script', settings);
  }

  /**
   * Runs whole commands. An error is printed as `(error "...")`, and does not throw.
   * @param {import('./types.js').File} commands
   * @param {Limits} [limits] For this call.
   * @returns {string} What they print.
   */
  run(commands, limits = {}) {
    return this.#handle.call('run', only(limits, LIMITS), commands ?? null);
  }

  /** Frees the script now. Garbage collection would do so later. */
  free() {
    this.#handle.free();
  }
}

/** Where each term lives. @type {WeakMap<Term, { handle: Handle, place: number }>} */
const homes = new WeakMap();

/** A formula or a bit-vector. Only a {@link WordSolver} makes one, and only that one takes it. */
export class Term {
  /** The number of bits, or null for a formula. @type {number | null} */
  width = null;

  /** @returns {string} The term as SMT-LIB. */
  toString() {
    const home = homes.get(this);
    if (!home) throw new TypeError('no solver has made this term');
    return home.handle.call('text', { terms: [home.place] });
  }
}

/** An incremental solver and interpolator for formulas over bit-vectors. */
export class WordSolver {
  #handle;

  /** @param {WordSettings} [settings] */
  constructor(settings = {}) {
    this.#handle = new Handle('words', settings);
  }

  /** A new unknown word. The name is only for printing. @type {(name: string, width: number) => Term} */
  bitVector(name, width) {
    return this.#term(this.#call('bitVector', [], { name: name ?? null, width: width ?? null }));
  }

  /** A new unknown truth value, or a constant one. @type {(name: string | boolean) => Term} */
  bool(name) {
    if (typeof name === 'boolean') return this.#term(this.#call('truth', [], { name: String(name) }));
    return this.#term(this.#call('bool', [], { name: name ?? null }));
  }

  /** A number that fits the width. A negative one gives its two's complement. @type {(value: number | bigint, width: number) => Term} */
  constant(value, width) {
    if (typeof value !== 'bigint' && !Number.isSafeInteger(value)) {
      throw new TypeError(`${String(value)} is not a constant: use a whole number below 2^53, or a bigint`);
    }
    return this.#term(this.#call('constant', [], { name: String(value), width: width ?? null }));
  }

  /**
   * @param {string | [name: string, ...indices: number[]]} operator As in SMT-LIB: `'bvadd'`, or `['extract', 7, 0]`.
   * @param {Term[]} operands
   * @returns {Term}
   */
  apply(operator, ...operands) {
    const [name, ...indices] = Array.isArray(operator) ? operator : [operator];
    return this.#term(this.#call('apply', operands, { name, indices }));
  }

  /** The term with all replacements made at once. @type {(term: Term, replacements: Iterable<[old: Term, replacement: Term]>) => Term} */
  substitute(term, replacements) {
    const pairs = [...replacements].flatMap(([old, replacement]) => [old, replacement]);
    return this.#term(this.#call('substitute', [term, ...pairs]));
  }

  /** Adds a formula to the innermost scope. @param {Term} formula */
  assert(formula) {
    this.#call('assert', [formula]);
  }

  /** Opens a scope. */
  push() {
    this.#call('push', []);
  }

  /** Closes the innermost scope, and takes its formulas back. */
  pop() {
    this.#call('pop', []);
  }

  /**
   * @param {Limits & { assume?: Term[] }} [query]
   * @returns {{ status: 'sat' } | { status: 'unsat', failed: Term[] } | Unknown}
   */
  check(query = {}) {
    only(query, [...LIMITS, 'assume']);
    const { assume = [], ...limits } = query;
    const assumed = [...assume];
    const answer = this.#call('check', assumed, limits);
    if (answer.status !== 'unsat') return answer;
    return { ...answer, failed: answer.failed.map((/** @type {number} */ place) => assumed[place]) };
  }

  /** The value in the model that the last check found. A word's is unsigned. @type {(term: Term) => bigint | boolean} */
  value(term) {
    const digits = this.#call('value', [term]);
    return term.width === null ? digits === '1' : BigInt(`0b${digits}`);
  }

  /**
   * An interpolant for each group but the last, unless the groups can all hold. Assertions play no part.
   * @param {Term[]} groups
   * @param {import('./types.js').WordInterpolationOptions} [options]
   * @returns {{ status: 'unsat', terms: Term[] } | { status: 'sat' } | Unknown}
   */
  interpolants(groups, options = {}) {
    const answer = this.#call('interpolants', [...groups], only(options, [...LIMITS, ...SETTINGS, ...WORD_SETTINGS, 'starts']));
    if (answer.status !== 'unsat') return answer;
    return { ...answer, terms: answer.terms.map((/** @type {Identity} */ identity) => this.#term(identity)) };
  }

  /** Frees the solver and its terms now. Garbage collection would do so later. */
  free() {
    this.#handle.free();
  }

  /** @type {(name: string, terms: Term[], fields?: object) => any} */
  #call(name, terms, fields) {
    const places = terms.map((term) => {
      const home = homes.get(term);
      if (home?.handle !== this.#handle) throw new TypeError(`${String(term)} is not a term of this solver`);
      return home.place;
    });
    return this.#handle.call(name, { ...fields, terms: places });
  }

  /** @type {(identity: Identity) => Term} */
  #term([place, width]) {
    const term = Object.freeze(Object.assign(new Term(), { width }));
    homes.set(term, { handle: this.#handle, place });
    return term;
  }
}
