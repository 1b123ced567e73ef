//! The resolution chains of a replayed proof, with every resolvent on the way.

use drupe_itp::{Chain, Core, Error, Leaf, Resolution, Visitor};
use drupe_solver::{Budget, Lit};

use super::story::{Line, sorted};
use super::wording::Wording;

/// One premise of a chain.
pub(super) struct Link {
    pub clause: usize,
    /// The literal of this premise that is resolved away. The first premise has none.
    pub pivot: Option<Lit>,
    resolvent: Vec<Lit>,
}

impl Link {
    pub fn line(&self, name: &str, core: &Core, wording: &Wording) -> Line {
        let mut line = Line {
            name: name.to_owned(),
            clause: wording.clause(core.lits(self.clause)),
            ..Line::default()
        };
        if let Some(pivot) = self.pivot {
            (line.pivot, line.resolvent) =
                (wording.names.name(pivot.var()), wording.clause(&self.resolvent));
        }
        line
    }
}

/// Both clauses together, without the pivot's variable.
pub(super) fn resolve(one: &[Lit], other: &[Lit], pivot: Lit) -> Vec<Lit> {
    let mut lits = sorted(&[one, other].concat());
    lits.retain(|lit| lit.var() != pivot.var());
    lits
}

struct Collector<'a> {
    core: &'a Core,
    chains: Vec<Vec<Link>>,
}

impl Visitor for Collector<'_> {
    fn leaf(&mut self, _: Leaf<'_>) {
        self.chains.push(Vec::new());
    }

    fn chain(&mut self, chain: Chain<'_>) {
        let mut resolvent = self.core.lits(chain.start).to_vec();
        let mut links = vec![Link { clause: chain.start, pivot: None, resolvent: Vec::new() }];
        for &(pivot, clause) in chain.steps {
            resolvent = resolve(&resolvent, self.core.lits(clause), pivot);
            links.push(Link { clause, pivot: Some(pivot), resolvent: resolvent.clone() });
        }
        self.chains.push(links);
    }
}

/// The chain of each clause. That of a given clause is empty.
pub(super) fn of(proof: &Resolution, budget: &mut Budget) -> Result<Vec<Vec<Link>>, Error> {
    let mut collector = Collector { core: proof.core(), chains: Vec::new() };
    proof.visit(&mut collector, budget)?;
    Ok(collector.chains)
}
