// Lets the module call a propagator, and the propagator act on the search. `src/propagator.rs` is the other end.

import { act, listening } from './bridge.js';
import { clauseOf, groupOf, literalOf, only } from './options.js';

/** @typedef {import('./types.js').Propagator} Propagator */
/** @typedef {import('./types.js').Search} Search */

const METHODS = /** @type {const} */ (['assign', 'newLevel', 'backtrack', 'propagate', 'explain', 'decide', 'checkModel']);
const ACTIONS = {
  level: 0, value: 1, isDecision: 2,
  imply: 3, observe: 4, addLiteral: 5, endClause: 6, endForgettableClause: 7, newVariable: 8, backtrack: 9, stop: 10,
};
const FIRST_QUESTION = METHODS.indexOf('propagate');

/** The innermost running callback. @type {{ search: Search, isQuestion: boolean } | undefined} */
let running;

/** @returns {Search} */
function newSearch() {
  /** @type {(action: number, number?: number) => number} */
  const send = (action, number = 0) => {
    if (running?.search !== search) throw new Error('a search can be used only in the callback that gets it');
    if (action >= ACTIONS.imply && !running.isQuestion) throw new Error('`assign` can only look at the search');
    return act(action, number);
  };
  /** @type {Search} */
  const search = {
    level: () => send(ACTIONS.level),
    value: (lit) => [false, undefined, true][send(ACTIONS.value, literalOf(lit)) + 1],
    isDecision: (lit) => send(ACTIONS.isDecision, literalOf(lit)) === 1,
    imply: (lit) => void send(ACTIONS.imply, literalOf(lit)),
    observe: (variable) => void send(ACTIONS.observe, literalOf(variable)),
    newVariable: () => send(ACTIONS.newVariable),
    stop: () => void send(ACTIONS.stop),
    backtrack(level) {
      if (!Number.isInteger(level) || level < 0 || level >= 2 ** 31) throw new Error(`${String(level)} is not a level`);
      send(ACTIONS.backtrack, level);
    },
    addClause(clause, options = {}) {
      only(options, ['forgettable', 'group']);
      const group = options.group === undefined ? 0 : groupOf(options.group);
      for (const lit of clauseOf(clause)) send(ACTIONS.addLiteral, lit);
      send(options.forgettable ? ACTIONS.endForgettableClause : ACTIONS.endClause, group);
    },
  };
  return search;
}

/**
 * Makes one callback, and returns its answer as a number.
 * @param {Propagator} propagator
 * @param {typeof METHODS[number]} method
 * @param {number[]} numbers
 * @param {Search} search
 * @returns {number}
 */
function answer(propagator, method, numbers, search) {
  if (method === 'decide') {
    const lit = propagator.decide?.(search);
    return lit === undefined || lit === null || lit === 0 ? 0 : literalOf(lit);
  }
  if (method === 'checkModel') {
    const isAccepted = propagator.checkModel(numbers, search);
    if (typeof isAccepted !== 'boolean') throw new TypeError('`checkModel` must return true or false');
    return Number(isAccepted);
  }
  if (method === 'assign') propagator.assign?.(numbers, search);
  else if (method === 'newLevel') propagator.newLevel?.();
  else if (method === 'backtrack') propagator.backtrack?.(numbers[0]);
  else if (method === 'propagate') propagator.propagate?.(search);
  else propagator.explain?.(numbers[0], search);
  return 0;
}

/**
 * Runs a solve whose callbacks go to this propagator. What one of them throws must not unwind through
 * the module, so it stops the solve, and is thrown again afterwards.
 * @template T
 * @param {Propagator} propagator
 * @param {() => T} solve
 * @returns {T}
 */
export function conversing(propagator, solve) {
  if (typeof propagator?.checkModel !== 'function') throw new TypeError('a propagator needs a method `checkModel`');
  const search = newSearch();
  /** @type {unknown[]} */
  const thrown = [];
  /** @type {(method: number, numbers: number[]) => number} */
  const hear = (method, numbers) => {
    const outer = running;
    running = { search, isQuestion: method >= FIRST_QUESTION };
    try {
      // After a failure it still hears how the solve goes back to level 0.
      if (thrown.length === 0 || !running.isQuestion) return answer(propagator, METHODS[method], numbers, search);
    } catch (error) {
      thrown.push(error);
    } finally {
      running = outer;
    }
    return act(ACTIONS.stop, 0);
  };
  const result = listening(hear, solve);
  if (thrown.length > 0) throw thrown[0];
  return result;
}
