//! The record: steps, and the clauses that they are about.
//!
//! A *scene* is one proof graph: the first proof, one for each round of the minimizer, and the
//! replayed one. Each node notes the steps at which it changes, so any step can be shown at once.

use drupe_itp::{Colour, Interpolants, Options};
use drupe_solver::{Lit, Var};

use super::compare::{Comparison, Table};
use super::wording::{Wording, list};
use super::{Error, Problem};

/// What the pipeline did with one problem. It prints as numbered sentences.
#[derive(Clone, Debug, Default)]
pub struct Story {
    pub(super) groups: Vec<String>,
    pub(super) nodes: Vec<Node>,
    pub(super) steps: Vec<Step>,
    pub(super) is_summary: bool,
    pub(super) interpolants: Option<Interpolants>,
    pub(super) model: Option<Vec<Lit>>,
    pub(super) formulas: Vec<String>,
    pub(super) systems: Vec<Comparison>,
    pub(super) tables: Vec<Table>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Node {
    pub scene: usize,
    pub name: String,
    /// Sorted, and without repeats.
    pub lits: Vec<Lit>,
    pub text: String,
    /// A lemma has none.
    pub group: Option<u32>,
    pub antecedents: Vec<usize>,
    /// One for each cut.
    pub labels: Vec<String>,
    /// The steps at which it appears, gets its antecedents, joins the core, is dropped, and is labelled.
    pub born: usize,
    pub justified: Option<usize>,
    pub marked: Option<usize>,
    pub dropped: Option<usize>,
    pub labelled: Option<usize>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Step {
    pub stage: &'static str,
    pub scene: usize,
    pub text: String,
    pub details: Vec<String>,
    /// The node that the step is about.
    pub focus: Option<usize>,
    /// During search: each assigned literal, and `root`, `decision` or the name of its reason.
    pub trail: Vec<(String, String)>,
}

impl Story {
    /// The result, unless the clauses are satisfiable.
    pub fn interpolants(&self) -> Option<&Interpolants> {
        self.interpolants.as_ref()
    }

    /// The true literals of a model, if the clauses are satisfiable.
    pub fn model(&self) -> Option<&[Lit]> {
        self.model.as_deref()
    }
}

/// Writes a story, one stage after another.
pub(super) struct Teller<'a> {
    pub problem: &'a Problem,
    pub options: &'a Options,
    pub wording: Wording,
    pub story: Story,
    pub stage: &'static str,
    pub scene: usize,
    /// The node of each clause of the latest core.
    pub places: Vec<usize>,
    /// Only for a small problem.
    pub cuts: Vec<Cut>,
}

pub(super) struct Cut {
    pub a_side: Vec<Colour>,
    pub shared: Vec<Var>,
}

impl Cut {
    /// Group 0 joins group 1.
    pub fn has_in_a(&self, colour: Colour) -> bool {
        self.a_side.contains(&Colour(colour.0.max(1)))
    }
}

pub(super) fn sorted(lits: &[Lit]) -> Vec<Lit> {
    let mut lits = lits.to_vec();
    lits.sort_unstable();
    lits.dedup();
    lits
}

impl<'a> Teller<'a> {
    /// Starts with the given clauses, and what each cut shares.
    pub fn new(problem: &'a Problem, options: &'a Options) -> Result<Teller<'a>, Error> {
        let (formula, wording) = (&problem.formula, Wording::new(problem));
        let story = Story { is_summary: !problem.is_small(), ..Story::default() };
        let (places, cuts) = (Vec::new(), Vec::new());
        let mut teller =
            Teller { problem, options, wording, story, stage: "solve", scene: 0, places, cuts };
        let mut details = Vec::new();
        if problem.is_small() {
            teller.story.groups =
                (1..=formula.groups()).map(|group| teller.wording.group(group)).collect();
            for (index, (colour, lits)) in formula.iter().enumerate() {
                teller.add_node(format!("C{}", index + 1), lits, Some(colour.0.max(1)));
            }
            for a_side in options.shape.a_sides(formula.groups())? {
                let mut cut = Cut { a_side, shared: Vec::new() };
                let [a, b]: [Vec<Lit>; 2] = [true, false].map(|in_a| {
                    let clauses =
                        formula.iter().filter(|&(colour, _)| cut.has_in_a(colour) == in_a);
                    sorted(
                        &clauses
                            .flat_map(|(_, lits)| lits)
                            .map(|lit| lit.var().positive())
                            .collect::<Vec<_>>(),
                    )
                });
                cut.shared = a.iter().filter(|lit| b.contains(lit)).map(|lit| lit.var()).collect();
                details.push(teller.describe(&cut));
                teller.cuts.push(cut);
            }
        }
        let (clauses, groups) = (formula.len(), formula.groups());
        teller.say(None, format!(
            "There are {clauses} clauses in {groups} groups. An interpolant follows from side A of a \
             cut, contradicts side B, and uses only the variables that both share."
        )).details = details;
        Ok(teller)
    }

    fn describe(&self, cut: &Cut) -> String {
        let shared =
            list(cut.shared.iter().map(|&var| self.wording.names.name(var)), "no variable");
        if self.problem.formula.groups() == 2 && cut.a_side == [Colour::A] {
            return format!("A and B share {shared}.");
        }
        let groups = list(cut.a_side.iter().map(|colour| self.wording.group(colour.0)), "");
        format!("Cut {} has {groups} on side A, and shares {shared}.", self.cuts.len() + 1)
    }

    /// The number of the next step.
    pub fn now(&self) -> usize {
        self.story.steps.len()
    }

    pub fn say(&mut self, focus: Option<usize>, text: String) -> &mut Step {
        let (stage, scene, step) = (self.stage, self.scene, self.now());
        self.story.steps.push(Step { stage, scene, text, focus, ..Step::default() });
        &mut self.story.steps[step]
    }

    /// Adds a node that appears with the next step.
    pub fn add_node(&mut self, name: String, lits: &[Lit], group: Option<u32>) -> usize {
        let (lits, scene, born) = (sorted(lits), self.scene, self.now());
        let text = self.wording.clause(&lits);
        self.story.nodes.push(Node { scene, name, lits, text, group, born, ..Node::default() });
        self.story.nodes.len() - 1
    }

    /// Gives up on details, because there are too many.
    pub fn summarise(&mut self) {
        self.story.is_summary = true;
        self.story.nodes.clear();
        self.story.steps.truncate(1);
    }

    pub fn name(&self, node: usize) -> String {
        self.story.nodes[node].name.clone()
    }

    /// Such as `L2 (p | !q)`.
    pub fn cite(&self, node: usize) -> String {
        format!("{} ({})", self.name(node), self.story.nodes[node].text)
    }
}
