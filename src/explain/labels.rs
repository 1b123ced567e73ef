//! The last stage: each clause of the replayed proof gets its label, and they give the result.

use drupe_itp::{Error, Interpolants, PartialInterpolants, Resolution, Side, System, label};
use drupe_solver::{Budget, Var};

use super::chains;
use super::rules::{Calculator, Proof};
use super::story::{Calculation, Teller, sorted};
use super::term::Term;
use super::wording::count;

/// The story's result lists no more interpolants than this.
const MOST_FORMULAS: usize = 30;
/// About what it takes to simplify a label and write it down.
const TICKS_PER_RULE: u64 = 1000;

/// Where a system puts the variables that a cut shares, and where it finds the interpolant.
fn wording_of(system: Option<System>) -> (&'static str, &'static str) {
    let plain = "The empty clause's label is the interpolant.";
    match system {
        Some(System::McMillan) => ("McMillan's system gives the shared ones to B.", plain),
        Some(System::Pudlak) => ("Pudlák's system gives the shared ones to both sides.", plain),
        Some(System::DualMcMillan) => {
            ("The dual of McMillan's system gives the shared ones to A.", plain)
        }
        Some(System::ProofSensitive) => (
            "This system gives a shared one to A if more clauses of A use it than of B, and else to B.",
            plain,
        ),
        Some(System::GurfinkelVizel) => (
            "Gurfinkel and Vizel give the shared ones to B. A clause that A derives over shared \
             variables is handed to B as it is, and noted in a CNF part.",
            "The interpolant is the AND of the empty clause's label and the CNF part.",
        ),
        _ => (
            "The decision list gives the shared ones to B. A lemma that one side can use is paid \
             for once, as a fact or a case in a list.",
            "The interpolant goes through the list: it is false at the first fact that fails, true \
             at the first case that holds, and else the empty clause's label.",
        ),
    }
}

impl Teller<'_> {
    pub(super) fn label(
        &mut self,
        proof: &Resolution,
        result: &Interpolants,
        budget: &mut Budget,
    ) -> Result<(), Error> {
        self.stage = "label";
        let (ownership, conclusion) = wording_of(self.options.system);
        self.say(None, format!(
            "Each clause now gets a label, its partial interpolant. A variable that only one side of the \
             core uses belongs to that side. {ownership}"
        ));
        self.story.formulas = self.wording.formulas(result);
        let calculations =
            if self.story.is_summary { Vec::new() } else { self.calculate(proof, result, budget)? };
        let details = (1..).zip(&self.story.formulas).take(MOST_FORMULAS);
        let details = details.map(|(cut, formula)| format!("I{cut} = {formula}")).collect();
        let (raw, small) = (count(result.statistics().raw_gates, "gate"), result.gates());
        let text = format!("{conclusion} Its circuit has {raw}, and {small} once simplified.");
        let step = self.say(self.places.last().copied(), text);
        (step.details, step.calculations) = (details, calculations);
        Ok(())
    }

    /// Takes one step for each clause. Returns how the labels give the interpolants.
    fn calculate(
        &mut self,
        proof: &Resolution,
        result: &Interpolants,
        budget: &mut Budget,
    ) -> Result<Vec<Calculation>, Error> {
        let options = self.options;
        let system = options.system.expect("a story names its system");
        let (cuts, wording) = (self.cuts, self.wording);
        let proof = Proof {
            core: proof.core(),
            names: self.places.iter().map(|&node| self.name(node)).collect(),
            chains: &chains::of(proof, budget)?,
            partial: &PartialInterpolants::new(proof, options, budget)?,
            raw: &label(proof, options, budget)?,
            system,
            wording,
        };
        let introduction = self.now() - 1;
        self.story.steps[introduction].details =
            (0..cuts.len()).map(|cut| self.owners(&proof, cut)).collect();

        let mut calculators: Vec<Calculator> = cuts
            .iter()
            .enumerate()
            .map(|(output, cut)| Calculator::new(&proof, cut, output))
            .collect();
        for clause in 0..self.places.len() {
            self.tell_label(clause, &mut calculators);
            budget
                .spend((cuts.len() * (1 + proof.chains[clause].len())) as u64 * TICKS_PER_RULE)?;
        }

        let (shrunk, mut calculations) =
            (Term::of(result, &|var| wording.names.name(var)), Vec::new());
        for (output, calculator) in calculators.iter_mut().enumerate() {
            let (term, lines) = calculator.finish();
            let is_shortest =
                shrunk[output].as_ref().is_none_or(|other| term.size() <= other.size());
            if !calculator.abbreviates && (is_shortest || options.effort == 0) {
                self.story.formulas[output] = term.to_string();
            }
            calculations.push(Calculation { cut: Some(output + 1), lines });
        }
        Ok(calculations)
    }

    fn tell_label(&mut self, clause: usize, calculators: &mut [Calculator]) {
        let (node, now) = (self.places[clause], self.now());
        let (mut reasons, mut calculations) = (Vec::new(), Vec::new());
        for (cut, calculator) in (1..).zip(calculators) {
            let (reason, lines) = calculator.label_next();
            reasons.push(reason);
            calculations.push(Calculation { cut: Some(cut), lines });
            self.story.nodes[node].labels.push(calculator.labels[clause].to_string());
        }
        self.story.nodes[node].labelled = Some(now);
        let (reason, details) = match &reasons[..] {
            [only] => (only.as_str(), Vec::new()),
            _ => (
                "gets one label for each cut.",
                (1..)
                    .zip(&reasons)
                    .map(|(cut, reason)| format!("At cut {cut} it {reason}"))
                    .collect(),
            ),
        };
        let step = self.say(Some(node), format!("{} {reason}", self.cite(node)));
        (step.details, step.calculations) = (details, calculations);
    }

    /// Who owns each variable of the proof.
    fn owners(&self, proof: &Proof, cut: usize) -> String {
        let lits = proof.core.leaves().flat_map(|leaf| leaf.lits).map(|lit| lit.var().positive());
        let variables = sorted(&lits.collect::<Vec<_>>());
        let [a, b, both] = [Side::A, Side::B, Side::Both].map(|side| {
            let is_owned = |&var: &Var| proof.partial.owner(var, cut) == Some(side);
            variables.iter().map(|lit| lit.var()).filter(is_owned).collect::<Vec<_>>()
        });
        let place =
            if self.cuts.len() > 1 { format!("At cut {}, ", cut + 1) } else { String::new() };
        let (a, b) = (self.wording.variables(&a), self.wording.variables(&b));
        let both = if both.is_empty() {
            String::new()
        } else {
            format!(" Both own {}.", self.wording.variables(&both))
        };
        format!("{place}A owns {a}. B owns {b}.{both}")
    }
}
