//! Your own ideas in the proof pipeline: a preference for trim, an order for replay, and a core from
//! another kind of prover. It prints the size of each one's proof and interpolants.

use drupe::itp::{self, Candidate, Core, Formula, Mirror, Resolution, Shape};
use drupe::{Budget, Colour, Lit, Options, Solver, Var};

const HOLES: u32 = 4;

/// One pigeon too many. Each group gives a pigeon a hole that no earlier one has.
fn pigeons() -> Formula {
    let sits = |pigeon, hole| Var::from_index(pigeon * HOLES + hole).positive();
    let mut formula = Formula::new();
    for (pigeon, group) in (0..=HOLES).zip((1..).map(Colour)) {
        formula.push(group, &Vec::from_iter((0..HOLES).map(|hole| sits(pigeon, hole))));
        for (other, hole) in (0..pigeon).flat_map(|other| (0..HOLES).map(move |h| (other, h))) {
            formula.push(group, &[!sits(pigeon, hole), !sits(other, hole)]);
        }
    }
    formula
}

/// A plain search tree as lemmas. Returns the number of a clause whose literals are all `denied`.
fn search(formula: &Formula, denied: &[Lit], lemmas: &mut Vec<(Vec<Lit>, [usize; 2])>) -> usize {
    let is_false = |(_, lits): (Colour, &[Lit])| lits.iter().all(|lit| denied.contains(lit));
    formula.iter().position(is_false).unwrap_or_else(|| {
        let next = Var::from_index(denied.len() as u32).positive();
        let branches = [next, !next].map(|lit| search(formula, &[denied, &[lit]].concat(), lemmas));
        lemmas.push((denied.to_vec(), branches));
        formula.len() + lemmas.len() - 1
    })
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (formula, options, budget) = (pigeons(), Options::default(), &mut Budget::unlimited());
    let tuning = &options.tuning;
    let mut solver = Solver::with_tracer(options.engine.clone(), Mirror::new());
    for (colour, lits) in formula.iter() {
        solver.tracer_mut().set_colour(colour);
        solver.add_lits(lits)?;
    }
    solver.solve();

    let usual = solver.tracer().clone().trim(tuning, budget)?;
    let is_given = |clause: Candidate| !clause.is_lemma;
    let given_first = solver.tracer().clone().trim_with(&is_given, tuning, budget)?;
    let shortest_first = |clause: Candidate| clause.len as u32;
    let mut lemmas = Vec::new();
    search(&formula, &[], &mut lemmas);
    let proofs: [(&str, Resolution); 4] = [
        ("the defaults", itp::replay(usual.clone(), tuning, budget)?),
        ("trim: given clauses first", itp::replay(given_first, tuning, budget)?),
        ("replay: short clauses first", itp::replay_with(usual, &shortest_first, tuning, budget)?),
        ("a search tree as the core", itp::replay(Core::new(&formula, lemmas)?, tuning, budget)?),
    ];

    println!("{:28} {:>6} {:>6}", "", "steps", "gates");
    for (name, proof) in proofs {
        let found = itp::label(&proof, &options, budget)?;
        assert_eq!(itp::verify(&formula, &Shape::Sequence, &found, budget)?, None);
        println!("{name:28} {:6} {:6}", proof.core().steps(), found.gates());
    }
    Ok(())
}

#[test]
fn every_choice_gives_verified_interpolants() -> Result<(), Box<dyn std::error::Error>> {
    main()
}
