//! `get-interpolant` and `get-interpolants`: from the names of assertions to groups of formulas.

use std::collections::HashMap;

use super::{Interpreter, Refusal, Response};
use crate::formats::smtlib::{Assertion, Cuts, Expression, symbol};
use crate::job::Context;
use crate::word::{self, Op, Partition, Term};

impl Interpreter {
    pub(super) fn interpolant(
        &mut self,
        names: Vec<String>,
        context: &mut Context<'_>,
    ) -> Result<Response, Refusal> {
        let texts = self.interpolate(&[names, Vec::new()], &[0, 0], context)?;
        Ok(Response::Text(texts.concat()))
    }

    pub(super) fn interpolants(
        &mut self,
        cuts: &Cuts,
        context: &mut Context<'_>,
    ) -> Result<Response, Refusal> {
        self.interpolate(&cuts.groups, &cuts.starts, context).map(Response::column)
    }

    fn interpolate(
        &mut self,
        groups: &[Vec<String>],
        starts: &[usize],
        context: &mut Context<'_>,
    ) -> Result<Vec<String>, Refusal> {
        let root = groups.len() - 1;
        let assumed =
            self.refutation()?.assumptions.iter().map(|(_, assumption)| (root, assumption.term));
        let owners = self.owners(groups)?.into_iter().map(|owner| owner.unwrap_or(root));
        let asserted = self.stack.entries().iter().map(|entry| entry.assertion.formula.term);
        let members: Vec<(usize, Term)> = owners.zip(asserted).chain(assumed).collect();

        let (terms, mut formulas) = (&mut self.parser.terms, vec![Term::TRUE; groups.len()]);
        for (group, member) in members {
            formulas[group] = terms.apply(Op::And, &[formulas[group], member])?;
        }
        context.observer.phase("interpolate");
        let (partition, options) =
            (Partition::tree(&formulas, starts)?, self.options.interpolating(&context.settings));
        let interpolants = word::interpolate(terms, &partition, &options, &mut context.budget)?;
        let interpolants = interpolants.expect("the assertions have been refuted");
        if context.settings.verify {
            context.observer.phase("verify");
            if !partition.is_separated_by(terms, &interpolants, &mut context.budget)? {
                return Err("the interpolants fail their check, which is a fault in drupe".into());
            }
        }
        Ok(interpolants
            .into_iter()
            .map(|term| Expression::formula(term).to_smtlib(terms))
            .collect())
    }

    /// For each assertion, the group that names it or its `:interpolation-group`.
    fn owners(&self, groups: &[Vec<String>]) -> Result<Vec<Option<usize>>, Refusal> {
        let entries = self.stack.entries();
        let mut bearers: HashMap<&str, Vec<usize>> = HashMap::new();
        for (place, entry) in entries.iter().enumerate() {
            // An assertion that is just a symbol, such as that of a `define-fun`, goes by it too.
            let Assertion { names, groups, text, .. } = &entry.assertion;
            let own = Some(text.trim_matches('|')).filter(|_| !text.starts_with('('));
            for name in names.iter().chain(groups).map(String::as_str).chain(own) {
                bearers.entry(name).or_default().push(place);
            }
        }
        let mut owners = vec![None; entries.len()];
        for (group, names) in groups.iter().enumerate() {
            for name in names {
                let shown = || symbol(name).escape_debug().to_string();
                let unknown = || format!("no assertion has the name or the group `{}`", shown());
                for &place in bearers.get(name.as_str()).ok_or_else(unknown)? {
                    if *owners[place].get_or_insert(group) != group {
                        return Err(
                            format!("`{}` puts an assertion into a second group", shown()).into()
                        );
                    }
                }
            }
        }
        Ok(owners)
    }
}
