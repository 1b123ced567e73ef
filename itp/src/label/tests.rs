//! Both ways of labelling give the same functions.

use drupe_solver::{Lit, Var};
use fastrand::Rng;

use super::*;
use crate::{Colour, Interpolator, Outcome, Shape, Tree, replay};

/// A refutation of random clauses, whose variables mostly lie near their group.
fn proof(random: &mut Rng, groups: u32, options: &Options) -> Resolution {
    let (mut solver, budget) = (Interpolator::new(), &mut Budget::unlimited());
    solver.reserve_groups(groups);
    loop {
        let group = random.u32(1..=groups);
        let near = if random.u32(..8) == 0 { random.u32(1..=groups) } else { group };
        let len = if random.u32(..20) == 0 { 1 } else { random.u32(2..4) };
        let lit = |_| Var::from_index(near + random.u32(..6)).lit(random.bool());
        solver.add_lits(Colour(group), &(0..len).map(lit).collect::<Vec<Lit>>()).unwrap();
        if let Outcome::Unsat(mut refutation) = solver.solve() {
            let core = refutation.core(options, budget).unwrap();
            return replay(core, &options.tuning, budget).unwrap();
        }
    }
}

fn tree(random: &mut Rng, groups: u32) -> Shape {
    let root = random.u32(1..=groups);
    let parent = |child: u32| match child < root {
        true => (child, random.u32(child + 1..=root)),
        false => (child, random.u32(1..child)),
    };
    let edges: Vec<_> = (1..=groups).filter(|&group| group != root).map(parent).collect();
    Shape::Tree(Tree::new(&edges).unwrap())
}

#[test]
fn rows_give_the_functions_of_the_textbook() {
    for seed in 0..300 {
        let (random, budget) = (&mut Rng::with_seed(seed), &mut Budget::unlimited());
        let (groups, mut options) = (random.u32(2..14), Options::default());
        let proof = proof(random, groups, &options);
        let shapes = [Shape::Sequence, Shape::Cut(random.u32(1..groups)), tree(random, groups)];
        for (shape, &system) in shapes.iter().flat_map(|s| System::ALL.iter().map(move |y| (s, y)))
        {
            (options.shape, options.system) = (shape.clone(), Some(system));
            let Ok(plan) = Plan::new(proof.core(), &options, budget) else { continue };
            let circuits =
                [wide::interpolants(&plan, &proof, budget), cut_by_cut(&plan, &proof, budget)];
            let [by_rows, by_cuts] = circuits.map(|circuit| {
                let ((aig, outputs), mut points) = (circuit.unwrap(), Rng::with_seed(seed));
                let values = (0..16).map(|_| aig.simulate(|_| points.u64(..)));
                let words = values.map(|run| outputs.iter().map(|&edge| run.word(edge)).collect());
                words.collect::<Vec<Vec<u64>>>()
            });
            assert!(by_rows == by_cuts, "seed {seed}: {system:?} for {shape:?}");
        }
    }
}
