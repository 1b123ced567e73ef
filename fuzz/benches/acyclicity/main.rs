//! Races drupe against CaDiCaL, both with their default options and the same propagator.
//!
//! `cargo bench --manifest-path fuzz/Cargo.toml -- [PROBLEMS] [FIRST_SEED]`. It lives beside the
//! fuzzer, since only this workspace may compile C++.

mod graph;
mod problems;

use anyhow::{Result, bail, ensure};
use cadical_sys::{CaDiCal, ExternalPropagator, Status};
use cpu_time::ThreadTime;
use drupe::solver::{Outcome, Propagator, Query, Search};
use drupe::{Budget, Lit, Solver, Var};

use graph::Graph;
use problems::{FAMILIES, Problem};

const DEFAULT_PROBLEMS: u64 = 20;

/// Every cycle is a conflict of propagation, so no model is rejected. Each is checked afterwards.
struct Acyclic {
    graph: Graph,
    reason: Vec<i32>,
    lits: Vec<Lit>,
}

fn lit(number: i32) -> Lit {
    Lit::from_dimacs(number).expect("edges count from 1")
}

impl Acyclic {
    fn new(problem: &Problem) -> Acyclic {
        let graph = Graph::new(problem.nodes, &problem.edges);
        Acyclic { graph, reason: Vec::new(), lits: Vec::new() }
    }
}

impl Propagator for Acyclic {
    fn assign(&mut self, lits: &[Lit], _: &Search<'_>) {
        lits.iter().for_each(|lit| self.graph.assign(lit.to_dimacs()));
    }

    fn new_level(&mut self) {
        self.graph.new_level();
    }

    fn backtrack(&mut self, level: u32) {
        self.graph.backtrack(level as usize);
    }

    fn propagate(&mut self, search: &mut Search<'_>) {
        while let Some((implied, is_conflict)) = self.graph.next_implied() {
            search.imply(lit(implied));
            if is_conflict {
                break;
            }
        }
    }

    fn explain(&mut self, implied: Lit, search: &mut Search<'_>) {
        self.graph.reason(implied.to_dimacs(), &mut self.reason);
        self.lits.clear();
        self.lits.extend(self.reason.drain(..).map(lit));
        search.add_clause(&self.lits).forgettable(true);
    }

    fn check_model(&mut self, _: &[Lit], _: &mut Search<'_>) -> bool {
        true
    }
}

impl ExternalPropagator for Acyclic {
    fn are_reasons_forgettable(&mut self) -> bool {
        true
    }

    fn notify_assignment(&mut self, lits: &[i32]) {
        lits.iter().for_each(|&lit| self.graph.assign(lit));
    }

    fn notify_new_decision_level(&mut self) {
        self.graph.new_level();
    }

    fn notify_backtrack(&mut self, level: usize) {
        self.graph.backtrack(level);
    }

    fn cb_propagate(&mut self) -> i32 {
        self.graph.next_implied().map_or(0, |(implied, _)| implied)
    }

    fn cb_add_reason_clause_lit(&mut self, implied: i32) -> i32 {
        if self.reason.is_empty() {
            self.reason.push(0);
            self.graph.reason(implied, &mut self.reason);
        }
        self.reason.pop().unwrap_or(0)
    }

    fn cb_check_found_model(&mut self, _: &[i32]) -> bool {
        true
    }

    fn cb_has_external_clause(&mut self, _: &mut bool) -> bool {
        false
    }

    fn cb_add_external_clause_lit(&mut self) -> i32 {
        0
    }
}

/// Each returns whether the problem is satisfiable.
fn by_drupe(problem: &Problem) -> Result<bool> {
    let mut solver = Solver::new();
    (0..problem.edges.len() as u32).try_for_each(|edge| solver.observe(Var::from_index(edge)))?;
    solver.add_clauses(&problem.clauses)?;
    let (mut propagator, mut budget) = (Acyclic::new(problem), Budget::unlimited());
    match solver.solve_with_propagator(&Query::new(), &mut propagator, &mut budget)? {
        Outcome::Sat(model) if problem.is_solved_by(|it| model.is_true(lit(it))) => Ok(true),
        Outcome::Unsat(_) => Ok(false),
        outcome => bail!("drupe ends in {outcome:?}, which is no solution"),
    }
}

fn by_cadical(problem: &Problem) -> Result<bool> {
    let mut solver = CaDiCal::new();
    solver.declare_more_variables(
        problem.clauses.iter().flatten().map(|lit| lit.abs()).max().unwrap_or(0),
    );
    solver.connect_external_propagator(Acyclic::new(problem));
    (1..=problem.edges.len() as i32).for_each(|var| solver.add_observed_var(var));
    problem.clauses.iter().flat_map(|it| it.iter().chain(&[0])).for_each(|&lit| solver.add(lit));
    if solver.solve() == Status::UNSATISFIABLE {
        return Ok(false);
    }
    let model: Vec<i32> = (1..=solver.vars()).map(|var| solver.val(var)).collect();
    let is_true = |lit: i32| model[lit.unsigned_abs() as usize - 1] == lit;
    ensure!(problem.is_solved_by(is_true), "CaDiCaL's model is no solution");
    Ok(true)
}

fn main() -> Result<()> {
    let words = std::env::args().skip(1).filter(|word| word != "--bench");
    let numbers: Vec<u64> = words.map(|word| word.parse()).collect::<Result<_, _>>()?;
    let (count, first) =
        (*numbers.first().unwrap_or(&DEFAULT_PROBLEMS), *numbers.get(1).unwrap_or(&0));
    println!("| {count} problems of | satisfiable | drupe, CPU s | CaDiCaL, CPU s | ratio |");
    println!("|---|---:|---:|---:|---:|");
    for (name, make) in FAMILIES {
        let (mut seconds, mut satisfiable) = ([0.0; 2], 0);
        for seed in first..first + count {
            let problem = make(&mut fastrand::Rng::with_seed(seed));
            let mut verdicts = [false; 2];
            for (side, solve) in [by_drupe, by_cadical].into_iter().enumerate() {
                let start = ThreadTime::now();
                verdicts[side] = solve(&problem)?;
                seconds[side] += start.elapsed().as_secs_f64();
            }
            ensure!(verdicts[0] == verdicts[1], "the solvers disagree on {name}, seed {seed}");
            satisfiable += u32::from(verdicts[0]);
        }
        let [ours, theirs] = seconds;
        println!("| {name} | {satisfiable} | {ours:.2} | {theirs:.2} | {:.2} |", ours / theirs);
    }
    Ok(())
}
