//! The proof checker `rate` judges drupe's DRAT.

use std::collections::BTreeSet;
use std::path::Path;

use super::tool;
use crate::support::{Folder, cnf, finish, pigeons};

/// Every pass, and often enough to fire on a small formula.
const BUSY: &str = "--set ternary=1 --set transitive=1 --set probe_interval=20 \
    --set eliminate_interval=60 --set reduce_interval=30 --set chrono_levels=1";
const PROBING: &str = "--set sweep=0 --set vivify=0 --set ternary=0 --set eliminate=0 \
    --set subsume=0 --set factor=0 --set counting=0 --set symmetry=0 --set probe_effort=1000";

/// The counter of each technique that writes to the proof.
const PASSES: [&str; 18] = [
    "substituted",
    "congruent",
    "backbone_units",
    "failed_literals",
    "ternary_resolvents",
    "vivified",
    "swept",
    "transitive",
    "factored",
    "counted",
    "symmetries",
    "subsumed",
    "strengthened",
    "eliminated",
    "gates",
    "definitions",
    "strengthened_on_the_fly",
    "reduced",
];

#[derive(Default)]
struct Gates {
    clauses: Vec<Vec<i32>>,
    variables: i32,
}

impl Gates {
    fn fresh(&mut self) -> i32 {
        self.variables += 1;
        self.variables
    }

    fn and(&mut self, a: i32, b: i32) -> i32 {
        let out = self.fresh();
        self.clauses.extend([vec![-out, a], vec![-out, b], vec![out, -a, -b]]);
        out
    }

    fn xor(&mut self, a: i32, b: i32) -> i32 {
        let out = self.fresh();
        let rows = [[-out, a, b], [-out, -a, -b], [out, -a, b], [out, a, -b]];
        self.clauses.extend(rows.map(Vec::from));
        out
    }

    /// The low half of the product, by shifting and adding.
    fn product(&mut self, left: &[i32], right: &[i32]) -> Vec<i32> {
        let mut sum: Vec<i32> = left.iter().map(|&bit| self.and(bit, right[0])).collect();
        for (shift, &factor) in right.iter().enumerate().skip(1) {
            let mut carry = self.and(factor, -factor);
            for (digit, &bit) in sum[shift..].iter_mut().zip(left) {
                let term = self.and(bit, factor);
                let half = self.xor(*digit, term);
                let (made, passed) = (self.and(*digit, term), self.and(half, carry));
                (*digit, carry) = (self.xor(half, carry), -self.and(-made, -passed));
            }
        }
        sum
    }
}

/// Two words whose product depends on their order.
fn commutativity(width: usize) -> Vec<Vec<i32>> {
    let mut gates = Gates::default();
    let [x, y] = [(); 2].map(|()| (0..width).map(|_| gates.fresh()).collect::<Vec<_>>());
    let (one, other) = (gates.product(&x, &y), gates.product(&y, &x));
    let differs = one.into_iter().zip(other).map(|(a, b)| gates.xor(a, b)).collect();
    gates.clauses.push(differs);
    gates.clauses
}

/// Pigeons, after two literals that fail: one through binary clauses, and one through longer ones.
fn with_failed_literals() -> Vec<Vec<i32>> {
    let binary = [vec![-51, 52], vec![-51, 53], vec![-52, -53]];
    let longer = [vec![-61, 62], vec![-61, 63], vec![-62, -63, 64], vec![-62, -63, -64]];
    [&binary[..], &longer, &pigeons(6, 5)].concat()
}

/// Checks every lemma, obeys every deletion, and takes the first literal as the pivot.
fn is_verified(rate: &Path, folder: &Folder, formula: &str, proof: &str) -> bool {
    let flags = "--forward --assume-pivot-is-first --noncore-rat-candidates";
    let run = finish(folder.command(rate, &format!("{flags} {formula} {proof}")), b"");
    let is_verified = run.out.contains("s VERIFIED");
    assert!(is_verified || run.out.contains("s NOT VERIFIED"), "{run:#?}");
    is_verified
}

#[test]
fn rate_verifies_the_steps_of_every_pass() {
    let Some(rate) = tool(&["rate"], "the outside check of DRAT") else { return };
    let mut silent = BTreeSet::from(PASSES);
    // The strong passes leave little for the weak ones, so some runs do without them.
    for (clauses, flags) in [
        (pigeons(7, 6), ""),
        (pigeons(7, 6), "--set counting=0"),
        (
            pigeons(7, 6),
            "--set counting=0 --set symmetry=0 --set eliminate_bound=0 --set eliminate=0 --set vivify=0",
        ),
        (pigeons(7, 6), "--set counting=0 --set symmetry=0"),
        (commutativity(5), ""),
        (commutativity(5), "--set sweep=0 --set congruence=0"),
        (with_failed_literals(), PROBING),
    ] {
        // Without its last clause, each formula is satisfiable.
        let weaker = cnf(&clauses[..clauses.len() - 1]);
        let folder = Folder::with(&[("in.cnf", &cnf(&clauses)), ("weaker.cnf", &weaker)]);
        for format in ["drat", "drat-text"] {
            let words = format!("solve in.cnf --json --proof p.drat --proof-format {format}");
            let report = folder.drupe(&format!("{words} {BUSY} {flags}"), 20).json();
            silent.retain(|&pass| report["statistics"][pass].as_u64().unwrap() == 0);
            assert!(is_verified(&rate, &folder, "in.cnf", "p.drat"), "{format} {flags}");
            assert!(!is_verified(&rate, &folder, "weaker.cnf", "p.drat"), "{format} {flags}");
        }
        let proof = folder.text("p.drat");
        let steps: Vec<&str> = proof.split_inclusive('\n').collect();
        folder.write("late.drat", steps[steps.len() / 2..].concat());
        assert!(!is_verified(&rate, &folder, "in.cnf", "late.drat"), "half a proof passes");
    }
    assert!(silent.is_empty(), "these never fired: {silent:?}");
}

#[test]
fn rate_verifies_the_merged_proof_of_threads() {
    let Some(rate) = tool(&["rate"], "the outside check of threads") else { return };
    for clauses in [pigeons(7, 6), commutativity(5)] {
        let weaker = cnf(&clauses[..clauses.len() - 1]);
        let folder = Folder::with(&[("in.cnf", &cnf(&clauses)), ("weaker.cnf", &weaker)]);
        let words = format!("solve in.cnf --json --proof p.drat {BUSY} {}", crate::parallel::TEAM);
        assert!(folder.drupe(&words, 20).json()["statistics"]["imported"].as_u64().unwrap() > 0);
        assert!(is_verified(&rate, &folder, "in.cnf", "p.drat"));
        assert!(!is_verified(&rate, &folder, "weaker.cnf", "p.drat"));
    }
}

#[cfg(unix)]
#[test]
fn rate_verifies_the_joined_proof_of_cubes_that_gnu_parallel_has_run() {
    let test = "the outside check of cubes";
    let (Some(rate), Some(_)) = (tool(&["rate"], test), tool(&["parallel"], test)) else { return };
    let clauses = commutativity(5);
    let weaker = cnf(&clauses[..clauses.len() - 1]);
    let folder = Folder::with(&[("in.cnf", &cnf(&clauses)), ("weaker.cnf", &weaker)]);
    folder.drupe("cube in.cnf -o cubes --cubes 7", 0);
    let each = format!("drupe solve {{}} --proof {{.}}.drat.gz {BUSY}");
    let answers = folder.shell(&format!("parallel {each} ::: cubes/cube-*.icnf")).out;
    assert_eq!(answers, "s UNSATISFIABLE\n".repeat(7));
    folder.drupe("join cubes -o p.drat", 0);
    assert!(is_verified(&rate, &folder, "in.cnf", "p.drat"));
    assert!(!is_verified(&rate, &folder, "weaker.cnf", "p.drat"));
}
