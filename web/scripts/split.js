// Splits the package's WebAssembly module, so that a user loads only what they call.
//
// The main module keeps the memory, the table, and all that its own exports reach. Each export
// `call_NAME` gives a *part* with the further functions and constants that it reaches. A part imports
// the rest from the main module, and puts its own into their places in the table and the memory.

import binaryen from 'binaryen';

import { SECTION, reach, readReferences, withSections } from './references.js';

/** @typedef {import('./references.js').Item} Item */
/** @typedef {import('./references.js').Span} Span */

const MAIN_EXPORTS = ['mailbox', 'call', 'act'];
const PART = /^call_([a-z]+)$/;
/** What Binaryen calls a memory without a name, and how it is told of no upper limit. */
const MEMORY = '0';
const UNLIMITED = -1;

/**
 * The functions through which Rust panics. A module has nowhere to print, so a panic only ever shows
 * as a trap. If these trap at once, each check stays, and the code that prepares its message goes.
 */
const PANICS = /4core9panicking|4core6(option|result)13(unwrap|expect)_failed|slice_index_fail|slice_error_fail|len_mismatch_fail|13assert_failed|4cell.*panic_already/;

/** Binaryen's types lack this. @type {{ setBody: (it: binaryen.FunctionRef, body: binaryen.ExpressionRef) => void }} */
const { setBody } = /** @type {any} */ (binaryen).Function;

/** @type {(items: Iterable<Item>) => number[]} */
const indices = (items) => [...items].flatMap(({ index }) => index ?? []);

/** The constants among these, with neighbours joined. @type {(items: Item[]) => Span[]} */
function constants(items) {
  /** @type {Span[]} */
  const spans = [];
  for (const { address, bytes } of items.flatMap(({ constant }) => constant ?? []).sort((one, other) => one.address - other.address)) {
    const last = spans.at(-1);
    const overlap = last ? last.address + last.bytes.length - address : -1;
    if (last && overlap >= 0) last.bytes = Buffer.concat([last.bytes, bytes.subarray(overlap)]);
    else spans.push({ address, bytes });
  }
  return spans;
}

/** A copy of the linked module, which is cut down to what it owns. */
class Piece {
  /**
   * @param {Uint8Array} linked
   * @param {Item[]} own
   * @param {Span[]} variables
   * @param {Set<Item>} panics
   */
  constructor(linked, own, variables, panics) {
    const dropped = [SECTION.export, SECTION.data, SECTION.dataCount];
    const module = binaryen.readBinary(withSections(linked, ({ id, name }) => (name ? name === 'target_features' : !dropped.includes(id))));
    this.module = module;
    this.functions = Array.from({ length: module.getNumFunctions() }, (_, index) => binaryen.getFunctionInfo(module.getFunctionByIndex(index)));
    this.table = binaryen.getTableInfo(module.getTableByIndex(0)).name;
    this.stack = binaryen.getGlobalInfo(module.getGlobalByIndex(0)).name;

    for (const index of indices(panics)) setBody(module.getFunctionByIndex(index), module.unreachable());
    const segments = [...constants(own), ...variables].map(({ address, bytes }) => ({ offset: module.i32.const(address), data: bytes }));
    module.setMemory(module.getMemoryInfo().initial, UNLIMITED, null, segments, false, false, MEMORY);
    this.#fillTable(new Set(indices(own).map((index) => this.functions[index].name)));
  }

  /** Each of these functions keeps its place in the table, and the others lose theirs. @param {Set<string>} names */
  #fillTable(names) {
    const { module } = this;
    const { name, offset, data } = binaryen.getElementSegmentInfo(module.getElementSegmentByIndex(0));
    const first = Number(/** @type {binaryen.ConstInfo} */ (binaryen.getExpressionInfo(offset)).value);
    module.removeElementSegment(name);
    for (let [start, end] = [0, 0]; start < data.length; start = ++end) {
      while (names.has(data[end])) end += 1;
      if (end > start) module.addActiveElementSegment(this.table, `from${start}`, data.slice(start, end), module.i32.const(first + start));
    }
  }

  /** @type {(index: number, field: string) => void} */
  exportFunction(index, field) {
    if (!this.module.getExport(field)) this.module.addFunctionExport(this.functions[index].name, field);
  }

  /**
   * Takes the memory, the table, the stack and these functions from the main module.
   * @param {Piece} main
   * @param {number[]} borrowed
   */
  borrow(main, borrowed) {
    const { module } = this;
    for (const index of borrowed) {
      const { name, params, results } = this.functions[index];
      module.removeFunction(name);
      module.addFunctionImport(name, 'main', String(index), params, results);
      main.exportFunction(index, String(index));
    }
    module.addMemoryImport(MEMORY, 'main', 'memory');
    module.addTableImport(this.table, 'main', 'table');
    module.removeGlobal(this.stack);
    module.addGlobalImport(this.stack, 'main', 'stack', binaryen.i32, true);
  }

  /** @returns {Uint8Array} */
  finish() {
    const { module } = this;
    module.runPasses(['remove-unused-module-elements']);
    binaryen.setOptimizeLevel(2);
    binaryen.setShrinkLevel(2);
    module.optimize();
    if (!module.validate()) throw new Error('a split module is not valid');
    const bytes = module.emitBinary();
    module.dispose();
    return bytes;
  }
}

/**
 * @param {Uint8Array} linked A module that still has its relocations.
 * @returns {{ main: Uint8Array, parts: Record<string, Uint8Array> }}
 */
export function split(linked) {
  const { functions, variables } = readReferences(linked);
  const panics = new Set(functions.filter(([name]) => PANICS.test(name)).map(([, item]) => item));
  if (panics.size === 0) throw new Error('the module names no function that panics');
  const exported = functions.filter(([name]) => MAIN_EXPORTS.includes(name));
  const shared = reach(exported.map(([, item]) => item), panics);

  const main = new Piece(linked, [...shared], variables, panics);
  for (const [name, { index }] of exported) main.exportFunction(Number(index), name);
  main.module.addMemoryExport(MEMORY, 'memory');
  main.module.addTableExport(main.table, 'table');
  main.module.addGlobalExport(main.stack, 'stack');

  const parts = functions.filter(([name]) => PART.test(name)).map(([name, entry]) => {
    const reached = [...reach([entry], new Set([...shared, ...panics]))];
    const part = new Piece(linked, reached.filter((item) => !shared.has(item)), [], panics);
    part.borrow(main, indices(reached.filter((item) => shared.has(item) && !panics.has(item))));
    part.exportFunction(Number(entry.index), 'call');
    return [name.replace(PART, '$1'), part.finish()];
  });
  return { main: main.finish(), parts: Object.fromEntries(parts) };
}
