//! Parity and counting: hard families fall without search, with a proof whose every step is checked,
//! and their satisfiable neighbours keep their models.

use drupe_solver::{Options, Outcome, Solver, Statistics};
use fastrand::Rng;

use crate::checker::Checker;
use crate::lit;
use crate::naive::is_satisfiable;

#[derive(Clone, Default)]
pub struct Cnf {
    pub clauses: Vec<Vec<i32>>,
    variables: i32,
}

impl Cnf {
    pub fn vars(&mut self, count: usize) -> Vec<i32> {
        self.variables += count as i32;
        (self.variables - count as i32 + 1..=self.variables).collect()
    }

    fn at_least(&mut self, count: usize, lits: &[i32]) {
        let masks = (0_u32..1 << lits.len())
            .filter(|mask| mask.count_ones() as usize == lits.len() + 1 - count);
        let pick = |mask: u32| (0..lits.len()).filter(move |i| mask >> i & 1 == 1).map(|i| lits[i]);
        self.clauses.extend(masks.map(|mask| pick(mask).collect()));
    }

    fn at_most(&mut self, count: usize, lits: &[i32]) {
        let negations: Vec<i32> = lits.iter().map(|lit| -lit).collect();
        self.at_least(lits.len().saturating_sub(count), &negations);
    }

    fn at_most_one_by_counter(&mut self, lits: &[i32]) {
        let seen = self.vars(lits.len());
        for (index, &lit) in lits.iter().enumerate() {
            self.clauses.push(vec![-lit, seen[index]]);
            if index > 0 {
                self.clauses
                    .extend([vec![-seen[index - 1], seen[index]], vec![-seen[index - 1], -lit]]);
            }
        }
    }

    fn xor(&mut self, vars: &[i32], is_odd: bool) {
        for trues in (0_u32..1 << vars.len()).filter(|mask| (mask.count_ones() % 2 == 1) != is_odd)
        {
            let sign = |i: usize| if trues >> i & 1 == 1 { -1 } else { 1 };
            self.clauses.push((0..vars.len()).map(|i| sign(i) * vars[i]).collect());
        }
    }

    /// The variables on the edges at each node.
    fn stars(&mut self, nodes: usize, edges: &[(usize, usize)]) -> Vec<Vec<i32>> {
        let mut stars = vec![Vec::new(); nodes];
        for (&(a, b), var) in edges.iter().zip(self.vars(edges.len())) {
            stars[a].push(var);
            stars[b].push(var);
        }
        stars
    }

    /// The same formula under other names and signs, in another order.
    pub fn scrambled(&self, seed: u64) -> Vec<Vec<i32>> {
        let mut random = Rng::with_seed(seed);
        let mut names: Vec<i32> =
            (1..=self.variables).map(|var| if random.bool() { var } else { -var }).collect();
        random.shuffle(&mut names);
        let rename = |&lit: &i32| lit.signum() * names[lit.unsigned_abs() as usize - 1];
        let mut clauses: Vec<Vec<i32>> =
            self.clauses.iter().map(|it| it.iter().map(rename).collect()).collect();
        random.shuffle(&mut clauses);
        clauses
    }
}

/// Checks the proof or the model. Returns whether there is a model.
fn solve(clauses: &[Vec<i32>], checker: Option<Checker>) -> (bool, Statistics) {
    let mut options = Options::default();
    options.declared(true).lucky(false);
    let mut solver = Solver::with_tracer(options, checker);
    solver.add_clauses(clauses).unwrap();
    let is_sat = match solver.solve() {
        Outcome::Sat(model) => {
            assert!(clauses.iter().all(|clause| clause.iter().any(|&it| model.is_true(lit(it)))));
            true
        }
        Outcome::Unsat(_) => false,
        Outcome::Unknown(stop) => panic!("{stop}"),
    };
    (is_sat, solver.statistics())
}

/// In any disguise, with or without a proof.
#[track_caller]
fn assert_refuted_without_search(cnf: &Cnf) {
    for (seed, checker) in [(1, None), (2, Some(Checker::allowing_rat()))] {
        let (is_sat, statistics) = solve(&cnf.scrambled(seed), checker);
        assert!(!is_sat);
        assert_eq!((statistics.conflicts, statistics.counted + statistics.parities), (0, 1));
    }
}

fn complete_bipartite(left: usize, right: usize) -> Vec<(usize, usize)> {
    (0..left).flat_map(|a| (left..left + right).map(move |b| (a, b))).collect()
}

fn pigeons(pigeons: usize, holes: usize, at_most_one: impl Fn(&mut Cnf, &[i32])) -> Cnf {
    let mut cnf = Cnf::default();
    let stars = cnf.stars(pigeons + holes, &complete_bipartite(pigeons, holes));
    cnf.clauses.extend_from_slice(&stars[..pigeons]);
    stars[pigeons..].iter().for_each(|hole| at_most_one(&mut cnf, hole));
    cnf
}

/// Each node has exactly `count` of its edges.
fn factor_of(nodes: usize, edges: &[(usize, usize)], count: usize) -> Cnf {
    let mut cnf = Cnf::default();
    for star in cnf.stars(nodes, edges).iter().filter(|star| !star.is_empty()) {
        cnf.at_least(count, star);
        cnf.at_most(count, star);
    }
    cnf
}

/// Each node is joined to those one and three further on.
fn four_regular(nodes: usize) -> Vec<(usize, usize)> {
    (0..nodes).flat_map(|node| [1, 3].map(|step| (node, (node + step) % nodes))).collect()
}

#[test]
fn pigeons_are_counted_in_each_encoding() {
    assert_refuted_without_search(&pigeons(8, 7, |cnf, hole| cnf.at_most(1, hole)));
    assert_refuted_without_search(&pigeons(7, 6, Cnf::at_most_one_by_counter));
    assert_refuted_without_search(&pigeons(7, 3, |cnf, hole| cnf.at_most(2, hole)));
    assert_refuted_without_search(&factor_of(11, &complete_bipartite(6, 5), 1));
}

#[test]
fn a_chessboard_without_two_corners_has_no_tiling() {
    const SIDE: usize = 6;
    let right = (0..SIDE * SIDE)
        .filter(|square| square % SIDE < SIDE - 1)
        .map(|square| (square, square + 1));
    let down = (0..SIDE * (SIDE - 1)).map(|square| (square, square + SIDE));
    let dominoes: Vec<_> =
        right.chain(down).filter(|&(a, b)| a != 0 && b != SIDE * SIDE - 1).collect();
    assert_refuted_without_search(&factor_of(SIDE * SIDE, &dominoes, 1));
}

#[test]
fn a_clique_is_found_among_other_edges() {
    let (mut cnf, mut random) = (Cnf::default(), Rng::with_seed(1));
    let colours: Vec<Vec<i32>> = (0..30).map(|_| cnf.vars(5)).collect();
    cnf.clauses.extend_from_slice(&colours);
    for (a, b) in (0..30).flat_map(|a| (0..a).map(move |b| (a, b))) {
        if (a % 5, b % 5) == (2, 2) || random.u8(..10) == 0 {
            cnf.clauses.extend(colours[a].iter().zip(&colours[b]).map(|(x, y)| vec![-x, -y]));
        }
    }
    assert_refuted_without_search(&cnf);
}

#[test]
fn majorities_on_one_side_exceed_minorities_on_the_other() {
    let mut cnf = Cnf::default();
    let regular = (0..6).flat_map(|row| [0, 1, 2, 4].map(|step| (row, 6 + (row + step) % 6)));
    let stars = cnf.stars(12, &regular.chain([(0, 9)]).collect::<Vec<_>>());
    stars[..6].iter().for_each(|row| cnf.at_least(row.len().div_ceil(2), row));
    stars[6..].iter().for_each(|column| cnf.at_most(column.len() / 2, column));
    assert_refuted_without_search(&cnf);
}

#[test]
fn an_odd_number_of_nodes_has_no_perfect_matching() {
    let edges: Vec<_> = (0..7).flat_map(|a| (0..a).map(move |b| (a, b))).collect();
    assert_refuted_without_search(&factor_of(7, &edges, 1));
}

#[test]
fn charges_with_an_odd_sum_are_refuted_and_others_solved() {
    for is_odd in [true, false] {
        let mut cnf = Cnf::default();
        for (node, star) in cnf.stars(12, &four_regular(12)).iter().enumerate() {
            cnf.xor(star, node < 3 || (node == 7 && !is_odd));
        }
        if is_odd {
            assert_refuted_without_search(&cnf);
        } else {
            let (is_sat, statistics) = solve(&cnf.scrambled(1), None);
            assert_eq!((is_sat, statistics.conflicts), (true, 0));
        }
    }
}

#[test]
fn a_tracer_that_needs_rup_sees_no_new_variable() {
    let (is_sat, statistics) =
        solve(&pigeons(5, 4, |cnf, hole| cnf.at_most(1, hole)).clauses, Some(Checker::default()));
    assert_eq!((is_sat, statistics.counted), (false, 0));
}

#[test]
fn a_refutation_takes_no_number_from_the_caller() {
    let cnf = pigeons(5, 4, |cnf, hole| cnf.at_most(1, hole));
    let mut solver = Solver::with_tracer(Options::default(), Checker::allowing_rat());
    solver.add_clauses(&cnf.clauses).unwrap();
    assert!(matches!(solver.solve(), Outcome::Unsat(_)));
    assert_eq!(solver.statistics().counted, 1);
    solver.add_clause([cnf.variables + 1]).unwrap();
}

/// Runs seeded formulas, and returns how often `fired` holds for the refuted and for the others.
fn agree_with_naive(
    make: impl Fn(&mut Rng) -> Cnf,
    fired: impl Fn(&Statistics) -> bool,
) -> [u32; 2] {
    let mut counts = [0; 2];
    for seed in 0..150 {
        let clauses = make(&mut Rng::with_seed(seed)).scrambled(seed);
        let (is_sat, statistics) = solve(&clauses, Some(Checker::allowing_rat()));
        assert_eq!(is_sat, is_satisfiable(&clauses, &[]), "seed {seed}");
        assert_eq!(solve(&clauses, None).0, is_sat, "seed {seed}");
        counts[usize::from(is_sat)] += u32::from(fired(&statistics));
    }
    counts
}

fn some_of(random: &mut Rng, vars: &[i32], count: usize) -> Vec<i32> {
    let mut vars = vars.to_vec();
    random.shuffle(&mut vars);
    vars[..count].to_vec()
}

#[test]
fn random_parities_agree_with_a_naive_solver() {
    let make = |random: &mut Rng| {
        let mut cnf = Cnf::default();
        let vars = cnf.vars(random.usize(6..13));
        for _ in 0..random.usize(vars.len() - 3..vars.len() + 2) {
            let size = random.usize(3..6);
            cnf.xor(&some_of(random, &vars, size), random.bool());
        }
        for _ in 0..random.usize(..4) {
            let size = random.usize(1..4);
            cnf.clauses.push(some_of(random, &vars, size));
        }
        cnf
    };
    let [refuted, simplified] = agree_with_naive(make, |statistics| statistics.parities > 0);
    assert!(refuted > 20 && simplified > 20, "{refuted} and {simplified}");
}

#[test]
fn random_demands_and_supplies_agree_with_a_naive_solver() {
    let make = |random: &mut Rng| {
        let (mut cnf, left, right) = (Cnf::default(), random.usize(4..7), random.usize(3..6));
        let mut edges = complete_bipartite(left, right);
        edges.retain(|_| random.u8(..8) > 0);
        for (node, star) in cnf.stars(left + right, &edges).iter().enumerate() {
            let count = 1 + usize::from(star.len() > 3 && random.u8(..4) == 0);
            match node < left {
                _ if star.len() < 2 => {}
                true => cnf.at_least(count, star),
                false if count == 1 && random.u8(..4) == 0 => cnf.at_most_one_by_counter(star),
                false => cnf.at_most(count, star),
            }
        }
        cnf
    };
    let [refuted, satisfiable] = agree_with_naive(make, |statistics| statistics.counted > 0);
    assert!(refuted > 40 && satisfiable == 0, "{refuted} and {satisfiable}");
}
