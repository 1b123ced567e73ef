//! The last stage: each clause of the replayed proof gets its label.

use drupe_itp::{Error, PartialInterpolants, Resolution, Side, System};
use drupe_solver::{Budget, Lit};

use super::story::Teller;

/// Where a system puts the variables that a cut shares.
fn ownership(system: Option<System>) -> &'static str {
    match system {
        Some(System::McMillan) => "McMillan's system gives the shared ones to B.",
        Some(System::Pudlak) => "Pudlák's system gives the shared ones to both sides.",
        Some(System::DualMcMillan) => "The dual of McMillan's system gives the shared ones to A.",
        Some(System::ProofSensitive) => {
            "This system gives each shared one to the side that uses it more."
        }
        _ => {
            "This system gives the shared ones to B. It also hands some clauses over the cut, and adds them to the result at the end."
        }
    }
}

impl Teller<'_> {
    pub(super) fn label(&mut self, proof: &Resolution, budget: &mut Budget) -> Result<(), Error> {
        self.stage = "label";
        self.say(None, format!(
            "Each clause now gets a label, its partial interpolant. A variable that only one side of the \
             core uses belongs to that side. {}", ownership(self.options.system)
        ));
        if self.story.is_summary {
            return Ok(());
        }
        let partial = PartialInterpolants::new(proof, self.options, budget)?;
        for (clause, chain) in self.chains(proof, budget)?.0.into_iter().enumerate() {
            let node = self.places[clause];
            let labels =
                partial.of(clause).map_or(Vec::new(), |labels| self.wording.formulas(&labels));
            let reasons = labels.iter().enumerate().map(|(output, label)| {
                let origin = if chain.is_some() { "counts as a clause of" } else { "is a clause of" };
                let rule = match (partial.side(clause, output), &chain) {
                    (Some(Side::Both), Some((start, steps))) => self.chain_rule(&partial, output, *start, steps),
                    (Some(Side::A), _) => format!("{origin} A, so its label is the OR of its literals that belong to B"),
                    _ => format!("{origin} B, so its label is the AND of its negated literals that belong to A"),
                };
                format!("{rule}. That gives {label}.")
            });
            let (reasons, cited): (Vec<String>, _) = (reasons.collect(), self.cite(node));
            (self.story.nodes[node].labels, self.story.nodes[node].labelled) =
                (labels, Some(self.now()));
            match &reasons[..] {
                [only] => _ = self.say(Some(node), format!("{cited} {only}")),
                _ => {
                    let details = (1..)
                        .zip(&reasons)
                        .map(|(cut, reason)| format!("At cut {cut} it {reason}"));
                    self.say(Some(node), format!("{cited} gets one label for each cut.")).details =
                        details.collect();
                }
            }
        }
        Ok(())
    }

    fn chain_rule(
        &self,
        partial: &PartialInterpolants,
        output: usize,
        start: usize,
        steps: &[(Lit, usize)],
    ) -> String {
        let steps = steps.iter().map(|&(pivot, other)| {
            let (name, var) = (self.name(self.places[other]), self.wording.names.name(pivot.var()));
            match partial.owner(pivot.var(), output) {
                Some(Side::A) => format!("OR that of {name} (pivot {var} belongs to A)"),
                Some(Side::B) => format!("AND that of {name} (pivot {var} belongs to B)"),
                _ => format!(
                    "that of {name} instead where {} (pivot {var} belongs to both)",
                    self.wording.value(!pivot)
                ),
            }
        });
        format!(
            "takes the label of {}, then {}",
            self.name(self.places[start]),
            steps.collect::<Vec<_>>().join(", then ")
        )
    }
}
