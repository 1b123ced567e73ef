//! Micro-benchmarks of the three hot loops: propagation, trim and replay.

use std::hint::black_box;

use criterion::{BatchSize, Criterion, Throughput};
use drupe::itp::{self, Mirror, Tuning};
use drupe::solver::{Options, Preset, Query, Status};
use drupe::{Budget, Colour, Lit, Solver, Var};
use fastrand::Rng;

/// Adds `inputs` and then `gates` random AND gates, each over the thousand variables before it.
fn random_circuit(solver: &mut Solver, inputs: u32, gates: u32, random: &mut Rng) {
    for index in inputs..inputs + gates {
        let gate = Var::from_index(index).positive();
        let mut earlier =
            || Var::from_index(random.u32(index.saturating_sub(1000)..index)).lit(random.bool());
        let (a, b) = (earlier(), earlier());
        for clause in [&[!gate, a][..], &[!gate, b], &[gate, !a, !b]] {
            solver.add_lits(clause).unwrap();
        }
    }
}

/// Assuming every input of a circuit propagates every gate, with no conflict and no decision.
fn propagation(criterion: &mut Criterion) {
    let (inputs, gates) = (500, 100_000);
    let (mut solver, mut random) =
        (Solver::with_options(Options::preset(Preset::Queries)), Rng::with_seed(1));
    solver.set_option("reuse_assumptions", 0).unwrap();
    random_circuit(&mut solver, inputs, gates, &mut random);
    let mut group = criterion.benchmark_group("propagation");
    group.throughput(Throughput::Elements(gates.into())).bench_function("circuit", |bencher| {
        bencher.iter(|| {
            let values: Vec<Lit> =
                (0..inputs).map(|index| Var::from_index(index).lit(random.bool())).collect();
            let outcome =
                solver.solve_with(&Query::new().assume(&values), &mut Budget::unlimited());
            assert_eq!(outcome.status(), Status::Sat);
        })
    });
}

/// The proof of a random 3-CNF formula in four groups, with too many clauses to be satisfiable.
fn refutation() -> Mirror {
    let (variables, clauses) = (190, 900);
    let (mut solver, mut random) =
        (Solver::with_tracer(Options::preset(Preset::Plain), Mirror::new()), Rng::with_seed(1));
    for index in 0..clauses {
        solver.tracer_mut().set_colour(Colour(1 + 4 * index / clauses));
        solver
            .add_lits(
                &[(); 3].map(|()| Var::from_index(random.u32(..variables)).lit(random.bool())),
            )
            .unwrap();
    }
    assert_eq!(solver.solve().status(), Status::Unsat);
    solver.into_tracer()
}

/// Measures `stage` on a copy of `input`, with one switch off and on.
fn with_switch<I: Clone, O>(
    criterion: &mut Criterion,
    (name, switch): (&str, fn(&mut Tuning, bool) -> &mut Tuning),
    input: &I,
    stage: fn(I, &Tuning, &mut Budget) -> Result<O, itp::Error>,
) {
    let mut tuning = Tuning::default();
    for on in [false, true] {
        switch(&mut tuning, on);
        let run = |input| black_box(stage(input, &tuning, &mut Budget::unlimited()).unwrap());
        criterion.bench_function(&format!("{name}={}", u8::from(on)), |bencher| {
            bencher.iter_batched(|| input.clone(), run, BatchSize::LargeInput)
        });
    }
}

fn main() {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    propagation(&mut criterion);
    let mirror = refutation();
    with_switch(
        &mut criterion,
        ("trim/core_first", Tuning::core_first),
        &mirror,
        Mirror::into_core,
    );
    let core = mirror.into_core(&Tuning::default(), &mut Budget::unlimited()).unwrap();
    with_switch(&mut criterion, ("replay/colour_order", Tuning::colour_order), &core, itp::replay);
    criterion.final_summary();
}
