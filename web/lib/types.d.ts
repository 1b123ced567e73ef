export * from './story.js';

/** A DIMACS literal: a non-zero whole number, whose negative is its negation. */
export type Lit = number;
/** The content of a file, uncompressed. */
export type File = string | Uint8Array;
export type System =
  | 'mcmillan' | 'pudlak' | 'dual-mcmillan' | 'gurfinkel-vizel' | 'proof-sensitive' | 'decision-list';

export interface Settings {
  preset?: 'default' | 'plain' | 'sat' | 'unsat' | 'glucose' | 'queries';
  /** Any options that `drupe options` lists. */
  set?: Record<string, number | boolean | string>;
}

export interface Limits {
  seconds?: number;
  /** For clauses, proofs and circuits. The default, and the most, is 1200. */
  megabytes?: number;
}

export interface Query extends Limits {
  assume?: Lit[];
  /** One clause that holds for this query only. */
  constrain?: Lit[];
  conflicts?: number;
}

export interface ColouredQuery extends Limits {
  assume?: [group: number, lit: Lit][];
  /** Assumptions of no group. Their variables stay out of the interpolants. */
  select?: Lit[];
  constrain?: [group: number, clause: Lit[]];
  conflicts?: number;
}

export interface Unknown {
  status: 'unknown';
  reason: string;
}

export type Answer =
  | { status: 'sat'; /** The true literals. */ model: Lit[] }
  | { status: 'unsat'; /** The assumptions that the refutation needs. */ failed: Lit[] }
  | Unknown;

/** Without `cut` or `tree`, N groups give a sequence of N - 1 interpolants. */
export interface Shape {
  cut?: number;
  tree?: [child: number, parent: number][];
}

export interface InterpolationOptions extends Shape, Limits, Settings {
  system?: System;
  effort?: 0 | 1 | 2 | 3;
  /** Rounds of the proof minimizer. */
  minimize?: number;
}

export interface Interpolants {
  status: 'unsat';
  /** Each as a formula such as `x1 & !x2`, or as a summary if it is large. */
  formulas: string[];
  gates: number;
  /** All as ASCII AIGER. Each input's symbol is its variable. */
  aiger: string;
}

export interface ModelOptions extends Settings, Limits {
  engine?: 'portfolio' | 'avy' | 'imc' | 'pdr' | 'bmc' | 'kind' | 'sim' | 'bdd';
}

export type Verdict = {
  /** This many steps hold no counterexample. */
  safeSteps: number;
  /** What makes the verdict say less than it seems to, such as constraints that nothing meets. */
  warnings?: string[];
} & (
  | { status: 'safe'; /** A Certifaiger circuit, as ASCII AIGER. */ certificate: string }
  | { status: 'unsafe'; /** In the model's own witness format. */ witness: string; properties: number[] }
  | Unknown
);

export interface WordSettings extends Settings {
  /** Takes the interpolants that this system gives for the proof, and not the smallest found. */
  system?: System;
  effort?: 0 | 1 | 2 | 3;
}

export interface WordInterpolationOptions extends WordSettings, Limits {
  /** For a tree: the subtree of group `i` is the groups from `starts[i]` to `i`. */
  starts?: number[];
}
