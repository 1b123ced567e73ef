//! The job layer as a front end uses it.

use std::collections::HashSet;

use drupe::formats::proof::{Format, Notation};
use drupe::formats::{Encoding, Source};
use drupe::job::{Answer, Context, Error, Limits, ProofRequest, Query, Session, Settings};
use drupe::job::{Claim, check_evidence};
use drupe::solver::{Propagator, Search};
use drupe::{Budget, Colour, Lit, mc};

fn lit(number: i32) -> Lit {
    Lit::from_dimacs(number).unwrap()
}

fn source(text: &str) -> Source<'_> {
    Source::new("text", text.as_bytes()).unwrap()
}

#[test]
fn every_option_has_a_name_of_its_own_and_reaches_its_part() {
    let mut names: HashSet<_> = Settings::CHOICES.iter().map(|choice| choice.name).collect();
    for row in Settings::TABLES.iter().flat_map(|(_, rows)| *rows) {
        assert!(names.insert(row.name), "`{}` names two settings", row.name);
        for value in [row.min, row.max] {
            let mut settings = Settings::default();
            settings.set(row.name, value).unwrap();
            // The model checker has all three parts.
            let options = settings.model_checking(mc::Options::default());
            let (engine, pipeline) = (&options.solver, &options.interpolation.tuning);
            if row.name == "threads" {
                // They go to the model checker's engines, and not to each engine's solver as well.
                assert_eq!((options.threads, engine.get("threads")), (value as usize, Some(1)));
                assert_eq!(settings.solving(Default::default()).get("threads"), Some(value));
                continue;
            }
            let found =
                [engine.get(row.name), pipeline.get(row.name), options.tuning.get(row.name)];
            assert_eq!(found.into_iter().flatten().collect::<Vec<_>>(), [value], "{}", row.name);
        }
    }
}

#[test]
fn a_session_goes_on_in_another_thread() {
    let mut session = Session::interpolating(Settings::default());
    session.load(source("p gcnf 2 2 2\n{1} 1 0\n{2} -1 2 0\n"), None, &Context::default()).unwrap();
    let (limits, assumptions) = (Limits::default().with_megabytes(100), [lit(-2)]);
    let first = session.solve(&Query::default(), &mut limits.budget()).unwrap();
    assert_eq!(first, Answer::Sat(vec![lit(1), lit(2)]));
    let worker = std::thread::spawn(move || {
        let answer = session.solve(&Query::assuming(&assumptions), &mut limits.budget()).unwrap();
        (answer, session.interpolants(&mut Context::default()).unwrap().to_string())
    });
    assert_eq!(worker.join().unwrap(), (Answer::Unsat(vec![lit(-2)]), "I1 = x1".to_owned()));
}

#[test]
fn a_refused_call_changes_nothing() {
    let (mut session, mut context) =
        (Session::interpolating(Settings::default()), Context::default());
    session.add(Colour::A, &[lit(1)]).unwrap();
    assert!(session.load(source("-1 0\n2 y 0\n"), None, &context).is_err());
    assert!(session.add(Colour(u32::MAX), &[lit(-1)]).is_err());
    assert!(session.set("stable", 9).is_err() && session.interpolants(&mut context).is_err());
    assert_eq!(
        session.solve(&Query::default(), &mut context.budget).unwrap(),
        Answer::Sat(vec![lit(1)])
    );
    assert!(matches!(session.finish_proof(&mut context), Err(Error::Misuse(_))));
}

#[test]
fn a_proving_session_refuses_what_its_proof_cannot_hold() {
    let format = Format { notation: Notation::Drat, encoding: Encoding::Text };
    let mut request = ProofRequest::new(format, std::io::sink());
    request.has_one_query = true;
    let mut session = Session::proving(Settings::default(), request);
    let mut ask = |query: &Query| session.solve(query, &mut Budget::unlimited());
    let mut constrained = Query::default();
    constrained.constraint = Some((Colour::A, &[]));
    assert!(matches!(ask(&constrained), Err(Error::Misuse(_))));
    assert!(matches!(ask(&Query::default()), Ok(Answer::Sat(_))));
    assert!(matches!(ask(&Query::default()), Err(Error::Misuse(_))));
    assert!(!session.finish_proof(&mut Context::default()).unwrap());
}

/// Rejects a model by the first of its clauses that the model breaks, and writes that one down.
struct Withheld {
    clauses: Vec<[i32; 2]>,
    given: String,
}

impl Propagator for Withheld {
    fn check_model(&mut self, model: &[Lit], search: &mut Search<'_>) -> bool {
        let is_broken = |clause: &&[i32; 2]| clause.iter().all(|&it| model.contains(&lit(-it)));
        let Some(&[first, second]) = self.clauses.iter().find(is_broken) else { return true };
        search.add_clause(&[lit(first), lit(second)]);
        self.given += &format!("{first} {second} 0\n");
        false
    }
}

#[test]
fn a_proof_under_a_propagator_is_of_the_input_and_its_clauses() {
    let pigeons = "1 2 0\n3 4 0\n5 6 0\n";
    for notation in [Notation::Drat, Notation::Lrat] {
        let file = tempfile::NamedTempFile::new().unwrap();
        let format = Format { notation, encoding: Encoding::Text };
        let request = ProofRequest::new(format, file.reopen().unwrap());
        let (mut session, mut context) =
            (Session::proving(Settings::default(), request), Context::default());
        session.load(source(pigeons), None, &context).unwrap();
        (1..=6).for_each(|number| session.observe(lit(number).var()).unwrap());
        let clauses = vec![[-1, -3], [-1, -5], [-3, -5], [-2, -4], [-2, -6], [-4, -6]];
        let mut holes = Withheld { clauses, given: String::new() };
        let outcome =
            session.search_with_propagator(&Query::default(), &mut holes, &mut context.budget);
        assert_eq!(Answer::from(outcome.unwrap()), Answer::Unsat(Vec::new()));
        assert!(session.finish_proof(&mut context).unwrap());

        let proof = std::fs::read_to_string(file.path()).unwrap();
        let mut holds_for = |formula: &str| {
            let claim = Claim::default();
            check_evidence(source(formula), source(&proof), &claim, &mut context)
                .unwrap()
                .is_verified
        };
        assert!(holds_for(&format!("{pigeons}{}", holes.given)) && !holds_for(pigeons));
    }
}
