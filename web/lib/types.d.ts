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
  propagator?: Propagator;
}

export interface ColouredQuery extends Limits {
  assume?: [group: number, lit: Lit][];
  /** Assumptions of no group. Their variables stay out of the interpolants. */
  select?: Lit[];
  constrain?: [group: number, clause: Lit[]];
  conflicts?: number;
  propagator?: Propagator;
}

/**
 * A constraint that takes part in one solve, as in IPASIR-UP. It hears and speaks only of observed
 * variables. Each solve starts and ends at level 0, and tells the literals of that level afresh.
 * If it throws or breaks a rule, so does `solve`, and the solver can go on.
 */
export interface Propagator {
  /** Whether only `checkModel` is called. */
  lazy?: boolean;
  /** These have become true, on the present level. */
  assign?(lits: Lit[], search: View): void;
  newLevel?(): void;
  /** All that was told on higher levels is undone. */
  backtrack?(level: number): void;
  /** May imply literals and add clauses. It is called again if that changes the assignment. */
  propagate?(search: Search): void;
  /** Must add one clause, of this implied literal and others that were false before it. */
  explain?(lit: Lit, search: Search): void;
  /** An unassigned literal, or nothing to let the solver choose. */
  decide?(search: Search): Lit | undefined;
  /** To return false it must add a clause that the model falsifies, observe a new variable or backtrack. */
  checkModel(model: Lit[], search: Search): boolean;
}

/** The running search, for as long as the callback that gets it runs. */
export interface View {
  level(): number;
  value(lit: Lit): boolean | undefined;
  isDecision(lit: Lit): boolean;
}

/** What a callback asks for happens when it returns. */
export interface Search extends View {
  /** Only in `propagate`. */
  imply(lit: Lit): void;
  /** Without a group, an `Interpolator` takes the first that has the clause's variables. */
  addClause(clause: Iterable<Lit>, options?: { forgettable?: boolean; group?: number }): void;
  observe(variable: number): void;
  /** It is observed at once. */
  newVariable(): number;
  /** Only in `decide` and `checkModel`, and to a lower level. */
  backtrack(level: number): void;
  /** Ends the solve with the status `unknown`. */
  stop(): void;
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
