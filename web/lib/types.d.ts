/** A DIMACS literal: a non-zero whole number, whose negative is its negation. */
export type Lit = number;
/** The content of a file, uncompressed. */
export type File = string | Uint8Array;
export type System =
  | 'mcmillan' | 'pudlak' | 'dual-mcmillan' | 'gurfinkel-vizel' | 'proof-sensitive' | 'decision-list';

export interface Settings {
  preset?: 'default' | 'plain' | 'sat' | 'unsat' | 'glucose' | 'queries';
  /** Options of the engine, as `drupe options` lists them. */
  set?: Record<string, number | boolean>;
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

export interface InterpolationOptions extends Shape, Limits {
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
  engine?: 'portfolio' | 'avy' | 'imc' | 'pdr' | 'bmc' | 'kind' | 'sim';
}

export type Verdict = { /** This many steps hold no counterexample. */ safeSteps: number } & (
  | { status: 'safe'; /** A Certifaiger circuit, as ASCII AIGER. */ certificate: string }
  | { status: 'unsafe'; /** In the model's own witness format. */ witness: string; properties: number[] }
  | Unknown
);

export interface ExplainOptions extends InterpolationOptions {
  /** A DRUP proof to use in place of the first solve. */
  proof?: string;
}

export type Stage = 'solve' | 'trim' | 'minimize' | 'replay' | 'label';

/** What the pipeline did, as `drupe explain --json` also prints it. */
export interface Story {
  status: 'sat' | 'unsat';
  /** The problem is too large for more than a step or two for each stage. */
  summary: boolean;
  groups: string[];
  /** The interpolants. */
  formulas: string[];
  nodes: StoryNode[];
  steps: StoryStep[];
  /** The result of each system on the same proof. */
  systems: { system: System; formulas: string[]; gates: number }[];
  tables: TruthTable[];
}

/** A clause in one scene, which is one proof graph. The last five fields are numbers of steps. */
export interface StoryNode {
  scene: number;
  name: string;
  clause: string;
  /** From 1. A lemma has none. */
  group: number | null;
  antecedents: number[];
  /** Its partial interpolant at each cut. */
  labels: string[];
  born: number;
  justified: number | null;
  marked: number | null;
  dropped: number | null;
  labelled: number | null;
}

export interface StoryStep {
  stage: Stage;
  scene: number;
  text: string;
  details: string[];
  /** The node that the step is about. */
  focus: number | null;
  /** During search: each true literal, with `root`, `decision` or the name of its reason. */
  trail: [lit: string, why: string][];
}

export interface TruthTable {
  cut: number;
  variables: string[];
  /** `a` and `b` say whether that side can be satisfied. `systems` follows the story's. */
  rows: { values: boolean[]; a: boolean; b: boolean; systems: boolean[] }[];
}
