// What the site's module answers. `src/site.rs` is the other end.

import type { Check, Listing, Story } from '../../lib/story.js';

export interface Verdict {
  right: boolean;
  checks: Check[];
}

/** What the model checker did. Each round's `clauses` are a problem of their own. */
export interface Run {
  safe: boolean | null;
  notes: string[];
  /** The machine as it was understood. */
  parts: [name: string, formula: string][];
  rounds: { reached: string; clauses: string; text: string }[];
}

export interface Results {
  open: { text: string; isProof: boolean };
  read: Listing;
  tell: Story;
  tikz: string;
  assess: Verdict;
  machine: Run;
  invariant: Verdict;
}

/** Lines count from 1, and columns are characters from 0. */
export interface Place {
  line: number | null;
  columns: [start: number, end: number] | null;
}

export interface Job {
  module: WebAssembly.Module;
  fields: object;
  file: string | Uint8Array;
}

/** After an `error` the module is of no more use. */
export type Reply = { value: { result: any } | { fault: Place & { message: string } } } | { error: string };
