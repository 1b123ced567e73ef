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

#[test]
fn prints_completions_and_a_manual_page() {
    let folder = Folder::with(&[]);
    for shell in ["bash", "zsh", "fish"] {
        folder.drupe(&format!("completions {shell}"), 0).prints("proof-format");
    }
    folder.drupe("manual", 0).prints(".TH drupe 1").prints("DRUPE EXPLAIN").prints("certificate");
}
