//! Random scripts, whose answers, values and interpolants Z3 checks.

use std::path::Path;

use fastrand::Rng;

use super::random::{Writer, declare, names, with_overflows_defined};
use crate::other_tools::tool;
use crate::support::{Folder, finish};

/// More rounds are run if `DRUPE_SMT_ROUNDS` says so.
fn rounds() -> u64 {
    std::env::var("DRUPE_SMT_ROUNDS").map_or(60, |rounds| rounds.parse().unwrap())
}

/// The lines that drupe prints for the scripts, one after another.
fn drupe(scripts: &[String], flags: &str) -> Vec<String> {
    let folder = Folder::with(&[("in.smt2", &scripts.join("\n(reset)\n"))]);
    folder.drupe(&format!("smt {flags} in.smt2"), 0).out.lines().map(str::to_owned).collect()
}

/// Has Z3 confirm the answer to each script.
fn confirm(z3: &Path, claims: &[(String, &str)]) {
    let scripts = claims.iter().map(|(script, _)| format!("{script} (check-sat)"));
    let found = ask(z3, &scripts.collect::<Vec<_>>());
    for ((script, wanted), found) in claims.iter().zip(&found) {
        assert_eq!(found, wanted, "{script}");
    }
    assert_eq!(found.len(), claims.len());
}

/// The lines that Z3 prints for the scripts. The words of each are as wide as its first.
fn ask(z3: &Path, scripts: &[String]) -> Vec<String> {
    let scripts = scripts.iter().map(|script| {
        let width = script.split("BitVec ").nth(1).and_then(|rest| rest.split(')').next());
        let script = with_overflows_defined(script, width.unwrap().parse().unwrap());
        format!("(push 1) {script} (pop 1)\n")
    });
    let folder = Folder::with(&[("in.smt2", &scripts.collect::<String>())]);
    finish(folder.command(z3, "in.smt2"), b"").out.lines().map(str::to_owned).collect()
}

#[test]
fn z3_confirms_answers_and_values() {
    let Some(z3) = tool(&["z3"], "the test of bit-vector operators") else { return };
    let (mut scripts, mut queries) = (Vec::new(), Vec::new());
    for seed in 0..3 * rounds() {
        // Wide words are given their values, since a wide product may be too hard to solve.
        let (width, variables) = ([1, 3, 4, 5, 70][seed as usize % 5], names(0..3));
        let mut script = declare(&variables, width);
        let mut writer = Writer { rng: Rng::with_seed(seed), width, variables };
        for name in names(0..3) {
            let fact = match width {
                70 => format!(
                    "(= {name} (_ bv{} 70))",
                    writer.rng.u128(..1 << 70) >> (writer.rng.u32(..2) * 65)
                ),
                _ => writer.formula(2),
            };
            script += &format!("(assert {fact})\n");
        }
        queries.push(format!("(get-value (x0 x1 x2 {}))", writer.word(3)));
        scripts.push(script);
    }
    let answers = drupe(
        &scripts.iter().map(|script| format!("{script} (check-sat)")).collect::<Vec<_>>(),
        "",
    );
    let mut claims: Vec<_> =
        scripts.iter().cloned().zip(answers.iter().map(String::as_str)).collect();
    assert!(["sat", "unsat"].iter().all(|wanted| answers.iter().any(|answer| answer == wanted)));

    let (satisfied, asked): (Vec<_>, Vec<_>) = (claims.iter().zip(&queries))
        .filter(|((_, answer), _)| *answer == "sat")
        .map(|((script, _), query)| (script.clone(), format!("{script} (check-sat) {query}")))
        .unzip();
    for (script, lines) in satisfied.iter().zip(drupe(&asked, "").chunks(2)) {
        let facts = items(&lines[1]).into_iter().map(|pair| format!("(assert (= {})", &pair[1..]));
        claims.push((format!("{script} {}", facts.collect::<String>()), "sat"));
    }
    confirm(&z3, &claims);
}

#[test]
fn z3_agrees_through_pushes_pops_and_assumptions() {
    let Some(z3) = tool(&["z3"], "the test of incremental scripts") else { return };
    let script = |seed| {
        let mut writer = Writer { rng: Rng::with_seed(seed), width: 3, variables: names(0..4) };
        let (mut script, mut depth) = (declare(&names(0..4), 3), 0);
        for step in 0..24 {
            let (count, formula) = (writer.rng.u32(..3), writer.formula(1));
            script += &match writer.rng.u8(..8) {
                0 | 1 => (depth += count, format!("(push {count})")).1,
                2 | 3 if count <= depth => (depth -= count, format!("(pop {count})")).1,
                4 => format!("(assert (! {formula} :named n{step})) (check-sat)"),
                5 => format!("(assert (= x{count} {}))", writer.word(1)),
                _ => format!(
                    "(declare-const p{step} Bool) (assert (= p{step} {formula}))
                    (check-sat-assuming ((not p{step})))"
                ),
            };
        }
        script + &format!("(pop {depth})")
    };
    let scripts: Vec<String> = (0..rounds()).map(script).collect();
    let wanted = ask(&z3, &scripts);
    assert!(["sat", "unsat"].iter().all(|word| wanted.iter().any(|answer| answer == word)));
    assert_eq!(drupe(&scripts, ""), wanted);
    assert_eq!(drupe(&scripts, "--threads 2"), wanted);
    let tracked = scripts.iter().map(|it| format!("(set-option :produce-unsat-cores true) {it}"));
    assert_eq!(drupe(&tracked.collect::<Vec<_>>(), ""), wanted);
}

/// The lists within a list.
fn items(list: &str) -> Vec<&str> {
    let (mut depth, mut start, mut items) = (0, 0, Vec::new());
    for (place, character) in list.char_indices() {
        start = if depth == 1 { place } else { start };
        depth += i32::from(character == '(') - i32::from(character == ')');
        items.extend((depth == 1 && character == ')').then(|| &list[start..=place]));
    }
    items
}

#[test]
fn z3_confirms_sequence_and_tree_interpolants() {
    let Some(z3) = tool(&["z3"], "the test of bit-vector interpolants") else { return };
    let (mut problems, mut claims) = (Vec::new(), Vec::new());
    for seed in 0..2 * rounds() {
        let width = 1 + seed as u32 % 5;
        let mut writer = Writer { rng: Rng::with_seed(seed), width, variables: names(2..3) };
        // Every group may read x2, and so a term over it.
        let common = writer.word(2);
        let groups = [0, 1, 2].map(|first| {
            writer.variables = names(first..first + 3);
            writer.variables.push(common.clone());
            format!(
                "(and {} {} (= x{} {}))",
                writer.formula(1),
                writer.formula(1),
                first + 1,
                writer.word(2)
            )
        });
        let [a, b, c] = &groups;
        let script = format!(
            "{}(assert (! {a} :named a)) (assert (! {b} :named b)) (assert (! {c} :named c)) (check-sat)",
            declare(&names(0..5), width)
        );
        problems.push((script, groups, width));
    }
    let answers = drupe(&problems.iter().map(|problem| problem.0.clone()).collect::<Vec<_>>(), "");
    let refuted: Vec<_> =
        problems.iter().zip(answers).filter(|(_, answer)| answer == "unsat").collect();
    assert!(refuted.len() > 20);

    for (flags, query) in [
        ("", "a b c"),
        ("--effort 0 --verify", "a b c"),
        ("--system pudlak --threads 2", "a b c"),
        ("", "a (b) c"),
        ("--effort 2", "a (b) c"),
    ] {
        let scripts =
            refuted.iter().map(|((script, ..), _)| format!("{script} (get-interpolants {query})"));
        // Each prints `unsat`, and two terms between two lines of parentheses.
        let lines = drupe(&scripts.collect::<Vec<_>>(), flags);
        for (((_, [a, b, c], width), _), lines) in refuted.iter().zip(lines.chunks(5)) {
            let (first, second, is_tree) = (&lines[2], &lines[3], query.contains('('));
            let second_reads = if is_tree { 1..4 } else { 2..4 };
            let define = |name, reads: std::ops::Range<usize>, term: &str| {
                let mut symbols = term
                    .split([' ', '(', ')'])
                    .filter(|word| word.starts_with('x') && *word != "xor");
                let shared = names(reads);
                assert!(symbols.all(|symbol| shared.iter().any(|it| it == symbol)), "{term}");
                format!("(define-fun {name} () Bool {term})")
            };
            let head = declare(&names(0..5), *width)
                + &define("i", 1..3, first)
                + &define("j", second_reads, second);
            let (before_b, before_c) = if is_tree { ("true", "i j") } else { ("i", "j") };
            for steps in [
                format!("{a} (not i)"),
                format!("{before_b} {b} (not j)"),
                format!("{before_c} {c}"),
            ] {
                claims.push((format!("{head} (assert (and {steps}))"), "unsat"));
            }
        }
    }
    confirm(&z3, &claims);
}
