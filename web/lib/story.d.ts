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
