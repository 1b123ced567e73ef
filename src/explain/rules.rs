//! The rules of the interpolation systems, for one cut, as a person would apply them.
//!
//! Each rule gives a label together with the words and lines that state it, so the two cannot
//! part. Which side a clause or variable counts for is the labeller's own decision.

use drupe_itp::{Core, Interpolants, PartialInterpolants, Side, System};
use drupe_solver::Lit;

use super::chains::Link;
use super::cuts::Cut;
use super::story::{Line, sorted};
use super::term::{Gate, Term};
use super::wording::{Wording, count};

/// A longer label is cited by its name, such as `I[R7]`, which keeps all labels short.
const MOST_LITERALS: usize = 40;

/// What the rules read.
pub(super) struct Proof<'a> {
    pub core: &'a Core,
    /// By clause: its name, and its chain, which is empty for a given clause.
    pub names: Vec<String>,
    pub chains: &'a [Vec<Link>],
    pub partial: &'a PartialInterpolants,
    pub raw: &'a Interpolants,
    pub system: System,
    pub wording: &'a Wording,
}

/// An entry of a CNF part or a decision list. The interpolant is `term gate (what follows)`.
struct Entry {
    gate: Gate,
    term: Term,
    clause: usize,
}

pub(super) struct Calculator<'a> {
    proof: &'a Proof<'a>,
    cut: &'a Cut,
    output: usize,
    /// By clause: its label, and the sides of the given clauses that it derives from.
    pub labels: Vec<Term>,
    origins: Vec<Side>,
    entries: Vec<Entry>,
    /// Whether some label was cited by its name.
    pub abbreviates: bool,
}

pub(super) fn side_name(side: Side) -> &'static str {
    match side {
        Side::A => "A",
        Side::B => "B",
        Side::Both => "both",
    }
}

/// The side that all are on, or else both.
fn common(mut sides: impl Iterator<Item = Side>) -> Side {
    let first = sides.next().unwrap_or(Side::Both);
    if sides.all(|side| side == first) { first } else { Side::Both }
}

impl<'a> Calculator<'a> {
    pub fn new(proof: &'a Proof<'a>, cut: &'a Cut, output: usize) -> Self {
        let (labels, origins, entries) = (Vec::new(), Vec::new(), Vec::new());
        Calculator { proof, cut, output, labels, origins, entries, abbreviates: false }
    }

    fn side(&self, clause: usize) -> Side {
        self.proof.partial.side(clause, self.output).expect("each clause of the proof has a side")
    }

    fn owner(&self, lit: Lit) -> Side {
        self.proof.partial.owner(lit.var(), self.output).expect("each variable has an owner")
    }

    /// The OR of a clause's literals that belong to one side alone.
    fn part(&self, clause: usize, owner: Side) -> Term {
        let lits = self.proof.core.lits(clause).iter().filter(|&&lit| self.owner(lit) == owner);
        Term::Join(Gate::Or, lits.map(|&lit| self.proof.wording.term(lit)).collect()).simplified()
    }

    /// In a decision list, a clause of A that B could use as it is.
    fn is_fact(&self, clause: usize) -> bool {
        self.proof.system == System::DecisionList
            && self.side(clause) == Side::A
            && self.proof.core.lits(clause).iter().all(|&lit| self.owner(lit) != Side::A)
    }

    fn enter(&mut self, gate: Gate, term: Term, clause: usize) {
        let is_neutral = term == Term::Join(gate, Vec::new());
        if !is_neutral && !self.entries.iter().any(|entry| entry.gate == gate && entry.term == term)
        {
            self.entries.push(Entry { gate, term, clause });
        }
    }

    /// A clause's label, as a rule takes it.
    fn take(&mut self, clause: usize) -> Term {
        if self.is_fact(clause) {
            self.enter(Gate::And, self.part(clause, Side::B), clause);
        }
        if self.labels[clause].size() <= MOST_LITERALS {
            return self.labels[clause].clone();
        }
        self.abbreviates = true;
        Term::literal(format!("I[{}]", self.proof.names[clause]), false)
    }

    fn line(&self, clause: usize, rule: &str, filled: &Term) -> Line {
        Line {
            name: self.proof.names[clause].clone(),
            clause: self.proof.wording.clause(self.proof.core.lits(clause)),
            rule: rule.to_owned(),
            filled: filled.to_string(),
            result: filled.simplified().to_string(),
            ..Line::default()
        }
    }

    /// Labels the next clause. Returns the reason, to follow the clause's name, and the lines.
    pub fn label_next(&mut self) -> (String, Vec<Line>) {
        let clause = self.labels.len();
        let chain = &self.proof.chains[clause];
        self.origins.push(match self.proof.core.leaf(clause) {
            Some(leaf) if self.cut.has_in_a(leaf.colour) => Side::A,
            Some(_) => Side::B,
            None => common(chain.iter().map(|link| self.origins[link.clause])),
        });
        let is_mixed = !chain.is_empty()
            && common(chain.iter().map(|link| self.side(link.clause))) == Side::Both;
        let is_folded = self.side(clause) == Side::Both
            || (is_mixed && self.proof.system == System::DecisionList);
        let mut lines = Vec::new();
        let (reason, label) =
            if is_folded { self.fold(clause, &mut lines) } else { self.given(clause, &mut lines) };
        let reason = format!("{reason}. That gives {label}.");
        self.labels.push(label);
        (reason, lines)
    }

    /// A clause that counts as given on one side.
    fn given(&mut self, clause: usize, lines: &mut Vec<Line>) -> (String, Term) {
        let (side, origin) = (self.side(clause), self.origins[clause]);
        let (name, is_leaf) = (side_name(side), self.proof.chains[clause].is_empty());
        let source = if is_leaf { "is a clause of" } else { "follows from the clauses of" };
        let standing = match origin {
            _ if origin == side && is_leaf => format!("is a clause of {name}"),
            _ if origin == side => {
                format!("follows from {name} alone, and counts as a clause of {name}")
            }
            Side::A if self.proof.system == System::GurfinkelVizel => {
                let lits = sorted(self.proof.core.lits(clause));
                let mut cnf_part = self.proof.raw.cnf_part(self.output);
                let mut fate = "The CNF part can do without it, as it takes what A derives from it";
                if cnf_part.any(|other| sorted(other) == lits) {
                    self.enter(Gate::And, self.part(clause, Side::B), clause);
                    fate = "It joins the CNF part";
                }
                format!(
                    "{source} A, and has only shared variables. {fate}. From here on it is handed to B"
                )
            }
            _ => {
                format!("follows from clauses that side {name} may use, and counts as one of those")
            }
        };
        if self.is_fact(clause) {
            lines.push(self.line(clause, "a fact: true", &Term::TRUE));
            let reason = format!(
                "{standing}. It has only shared variables, so a chain that mixes both sides takes it \
                 as a fact of the decision list, with no label of its own"
            );
            return (reason, Term::TRUE);
        }
        let (rule, label) = self.leaf_rule(clause);
        lines.push(self.line(clause, rule, &label));
        (format!("{standing}, so its label is {rule}"), label)
    }

    fn leaf_rule(&self, clause: usize) -> (&'static str, Term) {
        match self.side(clause) {
            Side::A => {
                ("the OR of its literals that belong to B alone", self.part(clause, Side::B))
            }
            _ => (
                "the AND of its negated literals that belong to A alone",
                !&self.part(clause, Side::A),
            ),
        }
    }

    /// A lemma whose label is built along its chain.
    fn fold(&mut self, clause: usize, lines: &mut Vec<Line>) -> (String, Term) {
        let (chain, wording) = (&self.proof.chains[clause], self.proof.wording);
        let mut so_far = Term::TRUE;
        for link in chain {
            let label = self.take(link.clause);
            let mut line = link.line(&self.proof.names[link.clause], self.proof.core, wording);
            line.label = label.to_string();
            if let Some(pivot) = link.pivot {
                let [rule, filled] =
                    resolution_rule(self.owner(pivot), &wording.term(pivot), so_far, label);
                so_far = filled.simplified();
                (line.owner, line.rule) = (side_name(self.owner(pivot)), rule.to_string());
                (line.filled, line.result) = (filled.to_string(), so_far.to_string());
            } else {
                so_far = label;
            }
            lines.push(line);
        }
        let reason = format!(
            "takes {}. The pivot's owner picks the rule that joins the label so far, I₁, with the next, I₂",
            count(chain.len() - 1, "resolution")
        );
        match self.side(clause) {
            Side::Both => (reason, so_far),
            _ => self.decide(clause, &reason, so_far, lines),
        }
    }

    /// In a decision list, a lemma that one side can use pays for its chain once.
    fn decide(
        &mut self,
        clause: usize,
        reason: &str,
        folded: Term,
        lines: &mut Vec<Line>,
    ) -> (String, Term) {
        let (gate, entry, kind, words) = if self.side(clause) == Side::B {
            (
                Gate::And,
                folded,
                "a fact: its chain's label",
                "no variable local to A, so the list gets the fact that A vouches for:",
            )
        } else {
            let case = Term::Join(Gate::And, vec![folded, !&self.part(clause, Side::B)]);
            let kind = "a case: its chain's label, and its shared literals false";
            (
                Gate::Or,
                case,
                kind,
                "no variable local to B, so the list gets the case that B rules out:",
            )
        };
        lines.push(self.line(clause, kind, &entry));
        let (entry, (rule, label)) = (entry.simplified(), self.leaf_rule(clause));
        lines.push(self.line(clause, rule, &label));
        let side = side_name(self.side(clause));
        let reason = format!(
            "{reason}. It has {words} {entry}. From here on side {side} may use it, so its label is {rule}"
        );
        self.enter(gate, entry, clause);
        (reason, label)
    }

    /// The interpolant: the empty clause's label, under the entries from the last to the first.
    pub fn finish(&mut self) -> (Term, Vec<Line>) {
        let empty = self.labels.len() - 1;
        self.take(empty);
        let mut result = self.labels[empty].clone();
        let mut lines = vec![self.line(empty, "its label", &result)];
        for Entry { gate, term, clause } in self.entries.iter().rev() {
            let rule = match (self.proof.system, gate) {
                (System::GurfinkelVizel, _) => "in the CNF part: AND",
                (_, Gate::And) => "a fact: AND",
                (_, Gate::Or) => "a case: OR",
            };
            let filled = Term::Join(*gate, vec![term.clone(), result]);
            lines.push(self.line(*clause, rule, &filled));
            result = filled.simplified();
        }
        (result, lines)
    }
}

/// The rule for a resolvent, and that filled in. The `other` premise holds the pivot.
fn resolution_rule(owner: Side, pivot: &Term, so_far: Term, other: Term) -> [Term; 2] {
    let rule = |first: Term, second: Term| match owner {
        Side::A => Term::Join(Gate::Or, vec![first, second]),
        Side::B => Term::Join(Gate::And, vec![first, second]),
        Side::Both => {
            let halves = [vec![!pivot, first], vec![pivot.clone(), second]];
            Term::Join(Gate::And, halves.map(|half| Term::Join(Gate::Or, half)).into())
        }
    };
    let [first, second] = ["I₁", "I₂"].map(|name| Term::literal(name.to_owned(), false));
    [rule(first, second), rule(so_far, other)]
}
