// Finds the functions and data that each function of a WebAssembly module can reach, as the linker did.
//
// Calls alone would not tell, because a `dyn` call takes its function from a table in the data. The
// relocations that the linker leaves with `--emit-relocs` list every reference, in code and in data.
// Their format is in Linking.md of WebAssembly's tool conventions.

export const SECTION = { custom: 0, import: 2, export: 7, code: 10, data: 11, dataCount: 12 };
const HEADER_BYTES = 8;
const NOTES = { segments: 5, symbols: 8 };
const SYMBOL = { function: 0, data: 1, section: 3 };
const UNDEFINED = 0x10;
const EXPLICIT_NAME = 0x40;
/** The kinds of relocation that refer to a function, to data, and to a type, global or table. */
const [TO_FUNCTION, TO_DATA, TO_OTHER] = [[0, 1, 2], [3, 4, 5], [6, 7, 20]];

/** @typedef {{ id: number, name: string, whole: Uint8Array, content: Uint8Array }} Section */
/** @typedef {{ address: number, bytes: Uint8Array }} Span Some of the memory, as it is at the start. */

/**
 * @typedef {object} Item A function, or a piece of data.
 * @property {number} start Where it is in its section.
 * @property {number} end
 * @property {Item[]} uses
 * @property {number} [index] A function's.
 * @property {Span} [constant] For data that is never written.
 */

/** @typedef {Item & Span & { isConstant: boolean }} Segment */

class Reader {
  at = 0;

  /** @param {Uint8Array} bytes */
  constructor(bytes) {
    this.bytes = bytes;
  }

  get isDone() {
    return this.at >= this.bytes.length;
  }

  /** In LEB128, and taken to be unsigned. */
  number() {
    for (let [value, weight] = [0, 1]; ; weight *= 128) {
      const byte = this.bytes[this.at++];
      value += (byte & 127) * weight;
      if (!(byte & 128)) return value;
    }
  }

  /** Bytes that follow their length. */
  block() {
    const length = this.number();
    return this.bytes.subarray(this.at, (this.at += length));
  }

  name() {
    return new TextDecoder().decode(this.block());
  }

  /** @type {<T>(read: () => T) => T[]} */
  list(read) {
    return Array.from({ length: this.number() }, read);
  }

  /** Skips a block, and tells where its bytes are. @returns {Item} */
  item() {
    const { length } = this.block();
    return { start: this.at - length, end: this.at, uses: [] };
  }
}

/** @type {(module: Uint8Array) => Section[]} */
function sectionsOf(module) {
  const reader = new Reader(module.subarray(HEADER_BYTES));
  const sections = [];
  while (!reader.isDone) {
    const [start, id, content] = [reader.at, reader.number(), new Reader(reader.block())];
    const name = id === SECTION.custom ? content.name() : '';
    sections.push({ id, name, whole: reader.bytes.subarray(start, reader.at), content: content.bytes.subarray(content.at) });
  }
  return sections;
}

/** @type {(module: Uint8Array, keeps: (section: Section) => boolean) => Uint8Array} */
export function withSections(module, keeps) {
  return Buffer.concat([module.subarray(0, HEADER_BYTES), ...sectionsOf(module).filter(keeps).map(({ whole }) => whole)]);
}

/** @type {(linking: Reader, kind: number) => Reader} */
function openNotes(linking, kind) {
  const version = linking.number();
  if (version !== 2) throw new Error(`the linker's notes have the unknown version ${version}`);
  while (!linking.isDone) {
    const [found, notes] = [linking.number(), linking.block()];
    if (found === kind) return new Reader(notes);
  }
  throw new Error(`the linker left no notes of kind ${kind}`);
}

/** @type {(data: Reader, notes: Reader) => Segment[]} */
function readSegments(data, notes) {
  const names = notes.list(() => [notes.name(), notes.number(), notes.number()][0]);
  const segments = data.list(() => {
    // Flags, and then `i32.const ADDRESS end`.
    const [, , address] = [data.number(), data.number(), data.number(), data.number()];
    const item = data.item();
    return { ...item, address, bytes: data.bytes.subarray(item.start, item.end) };
  });
  return segments.map((segment, index) => ({ ...segment, isConstant: names[index] === '.rodata' }));
}

/** @type {(table: Reader, functions: Item[], segments: Segment[]) => { name: string, item?: Item, isData?: boolean }[]} */
function readSymbols(table, functions, segments) {
  return table.list(() => {
    const [kind, flags] = [table.number(), table.number()];
    if (kind !== SYMBOL.data) {
      const index = table.number();
      const isNamed = kind !== SYMBOL.section && (!(flags & UNDEFINED) || flags & EXPLICIT_NAME);
      return { name: isNamed ? table.name() : '', item: kind === SYMBOL.function ? functions[index] : undefined };
    }
    const name = table.name();
    if (flags & UNDEFINED) return { name };
    const [segment, offset, size] = [segments[table.number()], table.number(), table.number()];
    // Data that starts as zeros has no segment, and refers to nothing.
    if (!segment) return { name };
    const { start, address, bytes, isConstant } = segment;
    const constant = isConstant ? { address: address + offset, bytes: bytes.subarray(offset, offset + size) } : undefined;
    return { name, isData: true, item: { start: start + offset, end: start + offset + size, uses: [], constant } };
  });
}

/**
 * @param {Uint8Array} module It imports only functions.
 * @returns {{ functions: [string, Item][], variables: Span[] }} Each function with its symbol, and the data that may be written.
 */
export function readReferences(module) {
  const sections = sectionsOf(module);
  /** @type {(key: number | string) => Reader} */
  const open = (key) => {
    const section = sections.find(({ id, name }) => id === key || name === key);
    if (!section) throw new Error(`the module has no section ${key}`);
    return new Reader(section.content);
  };
  const code = open(SECTION.code);
  const imported = open(SECTION.import).list(() => ({ start: 0, end: 0, uses: [] }));
  const functions = [...imported, ...code.list(() => code.item())].map((item, index) => ({ ...item, index }));
  const segments = readSegments(open(SECTION.data), openNotes(open('linking'), NOTES.segments));
  const symbols = readSymbols(openNotes(open('linking'), NOTES.symbols), functions, segments);
  const pieces = symbols.flatMap(({ item, isData }) => (isData && item ? [item] : []));

  for (const [name, items] of /** @type {[string, Item[]][]} */ ([['reloc.CODE', functions], ['reloc.DATA', pieces]])) {
    const relocations = open(name);
    const section = relocations.number();
    relocations.list(() => {
      const [kind, offset, target] = [relocations.number(), relocations.number(), relocations.number()];
      if (TO_OTHER.includes(kind)) return;
      if (TO_DATA.includes(kind)) relocations.number();
      else if (!TO_FUNCTION.includes(kind)) throw new Error(`a relocation has the unknown kind ${kind}`);
      const users = items.filter(({ start, end }) => start <= offset && offset < end);
      if (users.length === 0) throw new Error(`no symbol holds byte ${offset} of section ${section}`);
      const { item } = symbols[target];
      if (item) users.forEach(({ uses }) => uses.push(item));
    });
  }
  return {
    functions: symbols.flatMap(({ name, item, isData }) => (item && !isData ? [[name, item]] : [])),
    variables: segments.filter(({ isConstant }) => !isConstant),
  };
}

/**
 * @param {Item[]} roots
 * @param {Set<Item>} ends These are reached, but not looked into.
 * @returns {Set<Item>}
 */
export function reach(roots, ends) {
  const seen = new Set(roots);
  for (const item of seen) if (!ends.has(item)) item.uses.forEach((used) => seen.add(used));
  return seen;
}
