//! An interpolation system of your own, written against the visitor trait.
//!
//! This one is Pudlák's, for two groups. Each clause of the proof gets a label, and the label of
//! the empty clause is the interpolant.

use std::collections::{BTreeMap, BTreeSet};

use drupe::aig::{Aig, Edge};
use drupe::itp::{self, Chain, Formula, Leaf, Shape, Visitor};
use drupe::{Budget, Colour, Interpolants, Interpolator, Lit, Options, Outcome, Var};

struct Pudlak {
    in_a: BTreeSet<Var>,
    /// The circuit's input for each shared variable.
    shared: BTreeMap<Var, Edge>,
    aig: Aig,
    labels: Vec<Edge>,
}

impl Pudlak {
    fn new(formula: &Formula) -> Pudlak {
        let variables = |side: Colour| -> BTreeSet<Var> {
            let clauses = formula.iter().filter(|&(colour, _)| colour == side);
            clauses.flat_map(|(_, lits)| lits).map(|lit| lit.var()).collect()
        };
        let (in_a, mut aig) = (variables(Colour::A), Aig::new());
        let shared =
            in_a.intersection(&variables(Colour::B)).map(|&var| (var, aig.input())).collect();
        Pudlak { in_a, shared, aig, labels: Vec::new() }
    }

    fn into_interpolant(self) -> Result<Interpolants, itp::Error> {
        let output = self.labels.last().copied();
        Interpolants::new(self.aig, output.into_iter().collect(), self.shared.into_keys().collect())
    }
}

impl Visitor for Pudlak {
    fn leaf(&mut self, leaf: Leaf<'_>) {
        self.labels.push(if leaf.colour == Colour::A { Edge::FALSE } else { Edge::TRUE });
    }

    fn chain(&mut self, chain: Chain<'_>) {
        let mut label = self.labels[chain.start];
        for &(pivot, reason) in chain.steps {
            let other = self.labels[reason];
            label = match self.shared.get(&pivot.var()) {
                // Follow the parent in which the pivot's literal is false.
                Some(&input) => self.aig.ite(input ^ pivot.is_negative(), label, other),
                None if self.in_a.contains(&pivot.var()) => self.aig.or(label, other),
                None => self.aig.and(label, other),
            };
        }
        self.labels.push(label);
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // A makes 1 and 2 equal by way of 3, and B makes them differ by way of 4.
    let a = [[-1, 3], [1, -3], [-2, 3], [2, -3]].map(|clause| (Colour::A, clause));
    let b = [[-1, 4], [1, -4], [2, 4], [-2, -4]].map(|clause| (Colour::B, clause));
    let (mut solver, mut formula) = (Interpolator::new(), Formula::new());
    for (colour, [first, second]) in a.into_iter().chain(b) {
        let lits = [Lit::try_from(first)?, Lit::try_from(second)?];
        solver.add_lits(colour, &lits)?;
        formula.push(colour, &lits);
    }
    let Outcome::Unsat(mut refutation) = solver.solve() else { return Err("no refutation".into()) };

    let (options, budget) = (Options::default(), &mut Budget::unlimited());
    let proof = itp::replay(refutation.core(&options, budget)?, &options.tuning, budget)?;
    let mut system = Pudlak::new(&formula);
    proof.visit(&mut system, budget)?;
    let interpolant = system.into_interpolant()?;

    if let Some(violation) = itp::verify(&formula, &Shape::Sequence, &interpolant, budget)? {
        return Err(violation.to_string().into());
    }
    println!("{interpolant}");
    Ok(())
}

#[test]
fn gives_a_verified_interpolant() -> Result<(), Box<dyn std::error::Error>> {
    main()
}
