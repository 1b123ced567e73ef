use drupe::explain::Problem;
use drupe::formats::{Source, named};
use drupe::itp::{self, PartialInterpolants, Shape, System, Tree};
use drupe::{Budget, Interpolants};
use serde_json::Value;

use crate::support::{COUNTER, Folder, gcnf, pigeons};

fn story(example: &str, flags: &str) -> Value {
    let path = format!("{}/examples/explain/{example}.txt", env!("CARGO_MANIFEST_DIR"));
    let folder = Folder::with(&[("in.txt", &std::fs::read_to_string(path).unwrap())]);
    folder.drupe(&format!("explain in.txt --json --verify {flags}"), 0).json()
}

fn sentences(story: &Value) -> String {
    story["steps"].as_array().unwrap().iter().map(|step| format!("{}\n", step["text"])).collect()
}

#[test]
fn each_example_shows_what_its_name_says() {
    assert_eq!(story("first", "")["formulas"][0], "p | q");
    assert!(sentences(&story("trim", "")).contains("No marked lemma needs L1"));
    assert!(sentences(&story("minimize", "")).contains("That is shorter"));
    let systems = story("systems", "");
    let rows = systems["tables"][0]["rows"].as_array().unwrap();
    let ones = |system: usize| rows.iter().filter(|row| row["systems"][system] == true).count();
    assert_eq!([ones(0), ones(1), ones(2)], [2, 3, 4]);
    assert_eq!(story("sequence", "")["formulas"].as_array().unwrap().len(), 2);
}

#[test]
fn the_label_of_the_empty_clause_is_the_result() {
    for system in ["mcmillan", "pudlak", "dual-mcmillan", "proof-sensitive"] {
        let story = story("sequence", &format!("--system {system} --effort 0"));
        let empty = story["nodes"].as_array().unwrap().last().unwrap();
        assert_eq!((&empty["clause"], &empty["labels"]), (&"⊥".into(), &story["formulas"]));
    }
}

#[test]
fn every_literal_on_the_trail_has_been_told() {
    let folder = Folder::with(&[("in.gcnf", &gcnf(&pigeons(4, 3), 2))]);
    let story = folder.drupe("explain in.gcnf --json", 0).json();
    let mut conflicts = 0;
    for step in story["steps"].as_array().unwrap() {
        if step["text"].as_str().unwrap().starts_with("Conflict") {
            conflicts += 1;
            let trail: Vec<&str> = step["trail"]
                .as_array()
                .unwrap()
                .iter()
                .map(|it| it[0].as_str().unwrap())
                .collect();
            let clause = story["nodes"][step["focus"].as_u64().unwrap() as usize]["clause"]
                .as_str()
                .unwrap();
            for lit in clause.split(" | ") {
                let negation = lit.strip_prefix('!').map_or(format!("!{lit}"), str::to_owned);
                assert!(trail.contains(&&*negation), "{step}");
            }
        }
    }
    assert!(conflicts > 3);
}

#[test]
fn takes_the_inputs_and_outputs_of_itp() {
    let folder = Folder::with(&[("in.gcnf", COUNTER), ("a.cnf", "1 0\n"), ("b.cnf", "-1 0\n")]);
    folder.drupe("explain a.cnf b.cnf", 0).prints("I1 = x1");
    folder.drupe("explain a.cnf a.cnf", 10).prints("no interpolant");
    folder.drupe("explain in.gcnf --cut 2 -o i.aig", 0);
    folder.drupe("check in.gcnf i.aig --cut 2", 0);
    folder.drupe("explain a.cnf b.cnf -o story.dot", 0);
    assert_eq!(
        folder.text("story.dot"),
        folder.drupe("explain a.cnf b.cnf --dot", 0).prints("n0 -> n").out
    );
}

#[test]
fn follows_a_given_proof_and_names_its_wrong_line() {
    let clauses = "A: p q\nA: p !q\nB: !p r\nB: !p !r\nB: s\n";
    let folder = Folder::with(&[("in.txt", clauses), ("good", "p s\np\n0\n"), ("bad", "\ns\n0\n")]);
    let run = folder.drupe("explain in.txt --proof good", 0);
    run.prints("No marked lemma needs L1").prints("To check L3 (⊥)").prints("To check U1 (r)");
    folder.drupe("explain in.txt --proof bad", 1).complains("bad:3: ");
    folder.drupe("itp in.txt", 1).complains("drupe explain");
}

#[test]
fn a_large_or_hard_problem_gets_a_summary() {
    let folder =
        Folder::with(&[("large", &gcnf(&pigeons(7, 6), 3)), ("hard", &gcnf(&pigeons(6, 5), 3))]);
    for file in ["large", "hard"] {
        let story = folder.drupe(&format!("explain {file} --json --verify"), 0).json();
        assert_eq!(story["summary"], true, "{file}");
        assert!(story["steps"].as_array().unwrap().len() < 1500);
    }
}

fn source(text: &str) -> Source<'_> {
    Source::new("typed", text.as_bytes()).unwrap()
}

/// The truth table of each output, over `x1` to `x8`.
fn table(circuit: &Interpolants) -> Vec<Vec<bool>> {
    (0..256).map(|row| circuit.evaluate(|var| row >> var.index() & 1 == 1)).collect()
}

/// That of stated formulas, one a line.
fn stated(text: &str) -> Vec<Vec<bool>> {
    table(&named::read_interpolants(source(text), &Default::default()).unwrap())
}

/// Seeded clauses over `x1` to `x8`. Each group keeps to a window of them.
fn random_clauses(seed: u64, groups: u64) -> String {
    let mut state = seed;
    let mut below = |bound: u64| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) % bound
    };
    let clause = |index: u64| {
        let (group, length) = (index % groups, 2 + below(2));
        let lits = (0..length).map(|_| {
            format!(" {}x{}", ["", "!"][below(2) as usize], 1 + group * 2 / (groups - 1) + below(6))
        });
        format!("{}:{}\n", group + 1, lits.collect::<String>())
    };
    (0..27).map(clause).collect()
}

/// The proof that a story labels, from the library alone.
fn replayed(problem: &Problem, options: &itp::Options) -> itp::Resolution {
    let budget = &mut Budget::unlimited();
    let mut solver = drupe::solver::Solver::with_tracer(options.engine.clone(), itp::Mirror::new());
    for (colour, lits) in problem.formula().iter() {
        solver.tracer_mut().set_colour(colour);
        solver.add_lits(lits).unwrap();
    }
    _ = solver.solve();
    let mut mirror = solver.into_tracer();
    mirror.reserve_groups(problem.formula().groups());
    itp::replay(mirror.into_core(&options.tuning, budget).unwrap(), &options.tuning, budget)
        .unwrap()
}

#[test]
fn each_stated_label_is_the_computed_one_for_every_system() {
    let (mut compared, mut told) = (0, String::new());
    for (seed, &system) in (0..60).flat_map(|seed| System::ALL.iter().map(move |it| (seed, it))) {
        let text = random_clauses(seed, 2 + seed % 2);
        let (problem, budget) = (Problem::read(source(&text)).unwrap(), &mut Budget::unlimited());
        let mut options = problem.options();
        (options.system, options.minimize) = (Some(system), 0);
        options.tuning.set("reorder_chains", u32::from(seed % 3 == 0)).unwrap();
        if seed % 4 == 1 && matches!(system, System::McMillan | System::Pudlak) {
            options.shape = Shape::Tree(Tree::new(&[(1, 3), (2, 3)]).unwrap());
        }
        let story = problem.explain(None, &options, budget).unwrap();
        let (Some(result), json) = (story.interpolants(), story.to_json()) else { continue };
        if json.to_string().contains("I[") {
            continue;
        }
        let words = |value: &Value| value.as_str().unwrap().to_owned();
        let last_results = |step: &Value| {
            let lines = step["calculations"]
                .as_array()
                .unwrap()
                .iter()
                .map(|it| it["lines"].as_array().unwrap());
            for line in lines.clone().flatten().filter(|line| line["filled"] != "") {
                assert_eq!(
                    stated(&words(&line["filled"])),
                    stated(&words(&line["result"])),
                    "{line}"
                );
            }
            lines.map(|lines| words(&lines.last().unwrap()["result"])).collect::<Vec<_>>()
        };
        let partial =
            PartialInterpolants::new(&replayed(&problem, &options), &options, budget).unwrap();
        let steps = json["steps"].as_array().unwrap();
        let labelled =
            json["nodes"].as_array().unwrap().iter().filter(|node| !node["labelled"].is_null());
        for (clause, node) in labelled.enumerate() {
            let step = &steps[node["labelled"].as_u64().unwrap() as usize];
            let (labels, sentences) =
                (last_results(step), format!("{} {}", step["text"], step["details"]));
            assert_eq!(node["labels"], Value::from(labels.clone()));
            assert_eq!(
                stated(&labels.join("\n")),
                table(&partial.of(clause).unwrap()),
                "{system:?}\n{text}{step}"
            );
            assert!(labels.iter().all(|label| sentences.contains(&format!("That gives {label}."))));
            assert!(
                node["group"] != 1 || !sentences.contains("clause of B") || labels.len() > 1,
                "{step}"
            );
        }
        let [.., conclusion, checks] = &steps[..] else { panic!("a story ends in two steps") };
        assert_eq!(
            stated(&last_results(conclusion).join("\n")),
            table(result),
            "{system:?}\n{text}"
        );
        assert_eq!(
            stated(
                &conclusion["details"]
                    .as_array()
                    .unwrap()
                    .iter()
                    .map(words)
                    .collect::<Vec<_>>()
                    .join("\n")
            ),
            table(result)
        );
        assert!(checks["checks"].as_array().unwrap().iter().all(|check| check["holds"] == true));
        (compared, told) = (compared + 1, told + &story.to_string());
    }
    assert!(compared > 150, "{compared}");
    for rule in ["joins the CNF part", "gets the fact", "gets the case", "of both"] {
        assert!(told.contains(rule), "{rule}");
    }
}

#[test]
fn a_long_label_is_cited_by_its_name() {
    let folder = Folder::with(&[("in.gcnf", &gcnf(&pigeons(5, 4), 3))]);
    let story = folder.drupe("explain in.gcnf --json --system pudlak", 0).json();
    assert_eq!(story["summary"], false);
    let labels = story["nodes"]
        .as_array()
        .unwrap()
        .iter()
        .flat_map(|node| node["labels"].as_array().unwrap());
    assert!(labels.map(|label| label.as_str().unwrap().len()).all(|length| length < 5000));
    assert!(!story["formulas"].to_string().contains("I["));
}

#[test]
fn shows_the_stages_of_the_paper_and_checks_the_result() {
    let last_with = |story: &Value, field: &str| {
        let steps = story["steps"].as_array().unwrap().iter();
        steps
            .map(|step| step[field].as_array().unwrap().clone())
            .rfind(|it| !it.is_empty())
            .unwrap()
    };
    let minimizer = last_with(&story("minimize", ""), "contrast");
    assert_ne!(minimizer[0]["size"], minimizer[1]["size"]);
    assert!(minimizer[0]["gates"].as_u64() > minimizer[1]["gates"].as_u64());
    let reordering = last_with(
        &story("reorder", "--set colour_order=1 --set reorder_chains=1 --system gurfinkel-vizel"),
        "contrast",
    );
    assert_ne!(reordering[0]["formulas"], reordering[1]["formulas"]);
    let claims: Vec<Value> =
        last_with(&story("sequence", ""), "checks").iter().map(|it| it["claim"].clone()).collect();
    assert_eq!(claims[..3], ["G1 ⇒ I1", "I1 & G2 ⇒ I2", "I2 & G3 ⇒ false"]);
    let systems = &story("systems", "")["systems"];
    assert!(systems[0]["implies"].to_string().contains("pudlak"));
    assert!(!systems[2]["implies"].to_string().contains("\"mcmillan"));
}

#[test]
fn a_wrong_proof_names_its_first_bad_step_and_the_stall() {
    let clauses = "A: p q\nA: p !q\nB: !p r\nB: !p !r\nB: s t\nB: !s u\n";
    let numbered = "p gcnf 3 4 2\n{1} 1 2 0\n{1} 1 -2 0\n{2} -1 2 0\n{2} -1 -2 0\n";
    let folder = Folder::with(&[
        ("in.txt", clauses),
        ("wrong", "t u\n"),
        ("first", "s t\n!t !u\n!s\n0\n"),
        ("rat", "t\np\n0\n"),
        ("in.gcnf", numbered),
        ("drat", "3 0\n1 0\n0\n"),
    ]);
    let run = folder.drupe("explain in.txt --proof first", 1).complains("first:2: L2 (!t | !u)");
    run.complains("stalls at t = true and u = true");
    folder.drupe("explain in.txt --proof rat", 1).complains("rat:1: ").complains("RAT step");
    folder.drupe("explain in.txt --proof wrong", 1).complains("without the empty clause");
    folder.drupe("explain in.txt --question proof --answer wrong", 1).prints("Add lemmas");
    folder.drupe("explain in.txt --question proof --answer first", 1).prints("first bad step");
    folder.drupe("explain in.gcnf --proof drat", 0).prints("RAT step, which only DRAT allows");
}

#[test]
fn judges_answers_with_a_counterexample_and_a_hint() {
    let folder = Folder::with(&[("in.txt", "A: rain\nA: rain → wet\nB: ¬wet\nB: ¬wet ∨ cold\n")]);
    for (question, answer, code, words) in [
        ("interpolant", "I = wet", 0, "holds: A ⇒ I1"),
        (
            "interpolant",
            "wet | (rain & !rain)",
            1,
            "equivalent to a formula over shared variables, but uses a forbidden one: rain",
        ),
        ("interpolant", "wet & rain", 1, "rain, which is not shared"),
        ("interpolant", "false", 1, "it is true under wet = true"),
        ("interpolant", "true", 1, "Strengthen I1, to rule out wet = false"),
        ("interpolant", "wet\nwet", 1, "It has 2"),
        ("resolvent", "⊥", 0, "holds"),
        ("resolvent", "wet", 1, "Under wet = true, your formula is true"),
        ("core", "C1, C2 and C3", 0, "holds"),
        ("core", "C1 C2", 1, "rain = true and wet = true"),
        ("core", "C1 C2 C3 C4", 1, "without C4"),
        ("proof", "wet\n0", 0, "holds"),
        ("label:⊥", "wet", 0, "holds"),
        ("label:C2", "!rain | wet", 1, "literals that belong to B"),
    ] {
        folder.write("answer", answer);
        folder
            .drupe(&format!("explain in.txt --question {question} --answer answer"), code)
            .prints(words);
    }
    let problem = Problem::read(source(&folder.text("in.txt"))).unwrap();
    let judge =
        |text| problem.judge(source(text), &Shape::Sequence, &mut Budget::unlimited()).unwrap();
    assert!(judge("wet | (rain & !rain)").unwrap().contains("forbidden variable rain"));
    assert_eq!(judge("wet | (wet & !wet)"), None);
}

#[test]
fn what_a_learner_may_have_meant_otherwise_is_pointed_out() {
    for (text, words) in [
        ("A: x₁ ∨ y\nB: ¬x1", "`x₁` and `x1` are read as two variables"),
        ("A: p_{2}\nB: !P2", "`p_{2}` and `P2` are read as two variables"),
        ("A: p → F\nB: p", "`F` is read as a variable"),
        ("A: p\u{304} ∨ q\nB: p", "column 5: a bar over a name is not read"),
        ("A: p ← q\nB: q", "column 6: `←` is not read; swap its sides"),
        ("p ∨ q\n¬p", "expected a group and a clause, such as `A: p !q`, found `p ∨ q`"),
    ] {
        let told = Problem::read(source(text))
            .and_then(|it| it.explain(None, &it.options(), &mut Budget::unlimited()))
            .map_or_else(|error| error.to_string(), |story| story.to_string());
        assert!(told.contains(words), "{text}: {told}");
    }
}

#[test]
fn a_model_is_told_whole() {
    let units: String = (1..=60).map(|var| format!("{}: v{var}\n", 1 + var % 2)).collect();
    let story = Folder::with(&[("in.txt", &units)]).drupe("explain in.txt --json", 10).json();
    assert_eq!(sentences(&story).lines().last().unwrap().matches("= true").count(), 60);
}

#[test]
fn outputs_use_the_names_of_the_variables() {
    let clauses = "A: rain & g4 & I1 & !and\nB: !rain | !g4 | !I1 | and\n";
    let folder =
        Folder::with(&[("in.txt", clauses), ("numbered", "A: x3\nA: !x3 x1\nB: !x1 x2\nB: !x2\n")]);
    for (file, words) in [
        ("i.smt2", &["(declare-fun |rain| ", "|and!|", "(define-fun |I1!| "][..]),
        ("i.aag", &["i0 1 rain"]),
        ("i.cnf", &["c variable 1 is rain"]),
        ("i.tex", &["\\textit{rain}", "\\lnot \\textit{and}", "\\draw"]),
    ] {
        folder.drupe(&format!("explain in.txt -o {file}"), 0);
        assert!(words.iter().all(|word| folder.text(file).contains(word)), "{}", folder.text(file));
    }
    folder.drupe("explain numbered -o i.smt2", 0);
    assert!(folder.text("i.smt2").contains("(define-fun I1 () Bool x1)"));
}

#[test]
fn a_machine_converges_or_shows_its_path() {
    let machine = include_str!("../../examples/explain/machine.txt");
    let counter = "init: !a & !b\nstep: (a' <-> !a) & (b' <-> a xor b)\nbad: a & b\n";
    let folder =
        Folder::with(&[("safe", machine), ("unsafe", counter), ("primed", "init: a'\nbad: a")]);
    folder.drupe("explain --machine unsafe", 10).prints("within 3 steps of an initial one");
    folder.drupe("explain --machine primed", 1).complains("prime");
    let run = folder.drupe("explain --machine safe --json", 20).json();
    let rounds = run["rounds"].as_array().unwrap();
    folder.write("round", rounds[0]["clauses"].as_str().unwrap());
    folder.drupe("explain round", 0);
    for (answer, code, words) in [
        (rounds.last().unwrap()["reached"].as_str().unwrap(), 0, "No step leaves it"),
        (rounds[0]["reached"].as_str().unwrap(), 1, "This step leaves it"),
        ("true", 1, "This bad state is inside it"),
        ("false", 1, "This initial state is outside it"),
    ] {
        folder.write("answer", answer);
        folder.drupe("explain --machine safe --answer answer", code).prints(words);
    }
}

#[test]
fn prints_completions_and_a_manual_page() {
    let folder = Folder::with(&[]);
    for shell in ["bash", "zsh", "fish"] {
        folder.drupe(&format!("completions {shell}"), 0).prints("proof-format");
    }
    folder.drupe("manual", 0).prints(".TH drupe 1").prints("DRUPE EXPLAIN").prints("certificate");
}
