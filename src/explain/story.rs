//! The record: steps, and the clauses that they are about.
//!
//! A *scene* is one proof graph: the first proof, one for each round of the minimizer, and the
//! replayed one. Each node notes the steps at which it changes, so any step can be shown at once.

use drupe_itp::{Colour, Interpolants, Options};
use drupe_solver::Lit;

use super::Problem;
use super::compare::{Comparison, Stock, Table};
use super::conditions::Check;
use super::cuts::Cut;
use super::listing::Listing;
use super::wording::{Wording, list};

/// What the pipeline did with one problem. It prints as numbered sentences.
#[derive(Clone, Debug, Default)]
pub struct Story {
    pub(super) listing: Listing,
    pub(super) groups: Vec<String>,
    pub(super) cuts: Vec<Owners>,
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
    /// Each assigned literal, and `root`, `decision`, `assumed` or the name of its reason.
    pub trail: Vec<(String, String)>,
    pub calculations: Vec<Calculation>,
    /// The proof and its interpolants, before and after a stage has changed them.
    pub contrast: Vec<Stock>,
    pub checks: Vec<Check>,
}

/// The names of the groups on side A of a cut, and of the variables by where they occur.
#[derive(Clone, Debug)]
pub(super) struct Owners {
    pub groups: Vec<String>,
    pub a: Vec<String>,
    pub b: Vec<String>,
    pub shared: Vec<String>,
}

#[derive(Clone, Debug)]
pub(super) struct Calculation {
    /// From 1. A chain without labels holds for all cuts.
    pub cut: Option<usize>,
    pub lines: Vec<Line>,
}

/// One clause of a calculation, and what it does there. Fields that do not apply are empty.
#[derive(Clone, Debug, Default)]
pub(super) struct Line {
    pub name: String,
    pub clause: String,
    pub label: String,
    pub pivot: String,
    pub owner: &'static str,
    pub resolvent: String,
    pub rule: String,
    /// The rule with the labels filled in, and that simplified.
    pub filled: String,
    pub result: String,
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
    pub wording: &'a Wording,
    pub story: Story,
    pub stage: &'static str,
    pub scene: usize,
    /// The node of each clause of the latest core.
    pub places: Vec<usize>,
    /// Only for a small problem.
    pub cuts: &'a [Cut],
}

pub(super) fn sorted(lits: &[Lit]) -> Vec<Lit> {
    let mut lits = lits.to_vec();
    lits.sort_unstable();
    lits.dedup();
    lits
}

impl<'a> Teller<'a> {
    /// Starts with the given clauses, and what each cut shares.
    pub fn new(
        problem: &'a Problem,
        options: &'a Options,
        wording: &'a Wording,
        cuts: &'a [Cut],
    ) -> Teller<'a> {
        let formula = &problem.formula;
        let story = Story {
            listing: problem.listing(),
            is_summary: !problem.is_small(),
            ..Story::default()
        };
        let mut teller = Teller {
            problem,
            options,
            wording,
            story,
            stage: "solve",
            scene: 0,
            places: Vec::new(),
            cuts,
        };
        if problem.is_small() {
            teller.story.groups =
                (1..=formula.groups()).map(|group| wording.group(group)).collect();
            for (index, (colour, lits)) in formula.iter().enumerate() {
                teller.add_node(format!("C{}", index + 1), lits, Some(colour.0.max(1)));
            }
        }
        for cut in cuts {
            let [a, b, shared] = [&cut.local_to_a, &cut.local_to_b, &cut.shared]
                .map(|variables| variables.iter().map(|&var| wording.names.name(var)).collect());
            let groups = cut.a_side.iter().map(|colour| wording.group(colour.0)).collect();
            teller.story.cuts.push(Owners { groups, a, b, shared });
        }
        let details = (0..cuts.len()).map(|cut| teller.describe(cut)).collect();
        let (clauses, groups) = (formula.len(), formula.groups());
        teller.say(None, format!(
            "There are {clauses} clauses in {groups} groups. An interpolant follows from side A of a \
             cut, contradicts side B, and uses only the variables that both share."
        )).details = details;
        teller
    }

    fn describe(&self, cut: usize) -> String {
        let shared = self.wording.variables(&self.cuts[cut].shared);
        if self.problem.formula.groups() == 2 && self.cuts[cut].a_side == [Colour::A] {
            return format!("A and B share {shared}.");
        }
        let groups = list(self.story.cuts[cut].groups.clone(), "");
        format!("Cut {} has {groups} on side A, and shares {shared}.", cut + 1)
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
