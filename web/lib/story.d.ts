import type { InterpolationOptions, System } from './types.js';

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
  listing: Listing;
  groups: string[];
  /** One for each interpolant, unless the problem is large. */
  cuts: StoryCut[];
  /** The interpolants. */
  formulas: string[];
  nodes: StoryNode[];
  steps: StoryStep[];
  /** The result of each system on the same proof, and for each cut the others that it implies. */
  systems: { system: System; formulas: string[]; gates: number; implies: System[][] }[];
  tables: TruthTable[];
}

/** The clauses as they were understood. */
export interface Listing {
  clauses: [group: string, clause: string][];
  /** The number of further clauses. */
  unlisted: number;
  /** Where the text had two readings, which was taken. */
  notes: string[];
  /** Whether the text is in the named form, and not GCNF. */
  named: boolean;
}

/** The groups on side A, and the variables that only side A, only side B, or both use. */
export interface StoryCut {
  groups: string[];
  a: string[];
  b: string[];
  shared: string[];
}

/** A clause in one scene, which is one proof graph. The last five fields are numbers of steps. */
export interface StoryNode {
  scene: number;
  name: string;
  clause: string;
  /** From 1. A lemma has none. */
  group: number | null;
  antecedents: number[];
  /** Its partial interpolant at each cut. `I[R7]` stands for the long label of R7. */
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
  /** Each true literal, with `root`, `decision`, `assumed` or the name of its reason. */
  trail: [lit: string, why: string][];
  /** A chain of resolutions, which holds for no cut in particular, or its labels at each cut. */
  calculations: { cut: number | null; lines: CalculationLine[] }[];
  /** The proof before and after the minimizer, or reordering. */
  contrast: Stock[];
  /** In the last step, the conditions that define interpolants. */
  checks: Check[];
}

/** One clause of a calculation, and what it does there. Fields that do not apply are empty. */
export interface CalculationLine {
  name: string;
  clause: string;
  label: string;
  pivot: string;
  owner: 'A' | 'B' | 'both' | '';
  resolvent: string;
  rule: string;
  /** The rule with the labels filled in, and that simplified. */
  filled: string;
  result: string;
}

/** A proof, and the interpolants that its labels give before any shrinking. */
export interface Stock {
  title: string;
  scene: number;
  size: string;
  formulas: string[];
  gates: number;
  /** Variables, AND gates and outputs. It is empty if there are too many. */
  circuit: { name: string; inputs: [place: number, negated: boolean][] }[];
}

export interface Check {
  claim: string;
  holds: boolean;
  /** Why it holds, or a counterexample. */
  text: string;
  hint: string;
}

export interface TruthTable {
  cut: number;
  variables: string[];
  /** `a` and `b` say whether that side can be satisfied. `systems` follows the story's. */
  rows: { values: boolean[]; a: boolean; b: boolean; systems: boolean[] }[];
}
