use drupe_formats::proof::{DratWriter, Format, LratWriter, Notation, Reader, Step};
use drupe_formats::{Encoding, Error, Source};
use drupe_solver::{ClauseId, Event, Options, Solver, Tracer};

use crate::{assert_refused, file, holds, lits, resaved, trickle};

const ENCODINGS: [Encoding; 2] = [Encoding::Binary, Encoding::Text];

/// The format that was detected, and each step as it prints.
pub fn steps(source: Source) -> Result<(Format, Vec<String>), Error> {
    let mut reader = Reader::new(source)?;
    let mut steps = Vec::new();
    while let Some(step) = reader.next_step()? {
        steps.push(format!("{step:?}"));
    }
    Ok((reader.format(), steps))
}

#[test]
fn drat_is_recognised_and_read_back() {
    fn property(clauses: Vec<(bool, Vec<i16>)>) {
        for encoding in ENCODINGS {
            let (mut writer, mut expected) = (DratWriter::new(Vec::new(), encoding), Vec::new());
            let clauses = clauses.iter().map(|(deletes, numbers)| {
                let numbers = numbers.iter().map(|&number| i32::from(number) % 200);
                (*deletes, lits(&numbers.chain([300, -70_000]).collect::<Vec<_>>()))
            });
            for (deletes, lits) in clauses.skip_while(|clause| clause.0).chain([(false, vec![])]) {
                let (id, lits) = (ClauseId(1), &lits[..]);
                let (event, step) = match deletes {
                    true => (Event::Deleted { id, lits }, Step::Delete(lits)),
                    false => (Event::Derived { id, lits, redundant: true }, Step::Add(lits)),
                };
                writer.event(event).unwrap();
                expected.push(format!("{step:?}"));
            }
            let expected = (Format { notation: Notation::Drat, encoding }, expected);
            assert_eq!(steps(trickle(&writer.finish().unwrap())).unwrap(), expected);
        }
    }
    holds(property as fn(_));
}

#[test]
fn lrat_is_recognised_and_read_back() {
    fn property(clauses: u8, lemmas: Vec<(bool, Vec<i32>, Vec<u8>)>) {
        for encoding in ENCODINGS {
            let mut writer = LratWriter::new(Vec::new(), encoding, clauses.into());
            let mut expected = Vec::new();
            let last = (false, vec![], vec![0]);
            for (id, (deletes, numbers, ids)) in
                (1 + u64::from(clauses)..).zip(lemmas.iter().chain([&last]))
            {
                let ids: Vec<u64> = ids.iter().chain(&[7]).map(|&id| u64::from(id) + 1).collect();
                let (lits, hints) =
                    (&lits(numbers), &ids.iter().map(|&id| id as i64).collect::<Vec<_>>());
                let (written, step) = match deletes {
                    true => (writer.delete(&ids), Step::DeleteIds(hints)),
                    false => (writer.add(id, lits, &ids), Step::AddHinted { id, lits, hints }),
                };
                written.unwrap();
                expected.push(format!("{step:?}"));
            }
            let expected = (Format { notation: Notation::Lrat, encoding }, expected);
            assert_eq!(steps(file(&writer.finish().unwrap())).unwrap(), expected);
        }
    }
    holds(property as fn(_, _));
}

#[test]
fn binary_lrat_has_the_standard_bytes() {
    let mut writer = LratWriter::new(Vec::new(), Encoding::Binary, 4);
    writer.add(5, &lits(&[-2]), &[3, 4]).unwrap();
    writer.delete(&[64]).unwrap();
    assert_eq!(writer.finish().unwrap(), b"a\x0a\x05\0\x06\x08\0d\x80\x01\0");
}

#[test]
fn a_conflict_in_the_input_still_gets_an_empty_clause() {
    for clauses in [vec![vec![]], vec![vec![1], vec![-1]]] {
        let writer = DratWriter::new(Vec::new(), Encoding::Text);
        let mut solver = Solver::with_tracer(Options::default(), writer);
        for clause in clauses {
            solver.add_clause(clause).unwrap();
        }
        solver.solve();
        assert_eq!(solver.into_tracer().finish().unwrap(), b"0\n");
    }
}

#[test]
fn an_incremental_proof_keeps_units_and_clauses_that_may_return() {
    let (id, pair, unit) = (ClauseId(1), &lits(&[1, 2]), &lits(&[3]));
    let mut writer = DratWriter::incremental(Vec::new(), Encoding::Text);
    for event in [
        Event::Derived { id: ClauseId(2), lits: unit, redundant: false },
        Event::Deleted { id: ClauseId(2), lits: unit },
        Event::Weakened { id, lits: pair },
        Event::Deleted { id, lits: pair },
        Event::Restored { id, lits: pair },
        Event::Deleted { id, lits: pair },
    ] {
        writer.event(event).unwrap();
    }
    assert_eq!(writer.finish().unwrap(), b"3 0\nd 1 2 0\n");
}

#[test]
fn the_way_a_proof_was_saved_does_not_matter() {
    for text in ["c lemmas\n1 -2 0\nd 1 2 0\n0\n", "5 -2 0 3 -1 4 0\n5 d 3 0\n6 0 5 1 0\n"] {
        for other in resaved(text) {
            assert_eq!(steps(file(&other)), steps(file(text)), "{other:?}");
        }
    }
}

#[test]
fn a_fault_is_named_with_its_step() {
    assert_refused(steps(file("1 0\n2 3")), "f:2", "step 2: the proof is cut off");
    assert_refused(steps(file("a\x02\0a\x04")), "f", "step 2: the proof is cut off");
    assert_refused(steps(file("a\x02\0a\x02\0a\x02\0x\0")), "f", "step 4: expected `a` or `d`");
    assert_refused(steps(file("5 1 0 2 0\n5 d -2 0\n")), "f:2", "must be positive");
    assert_refused(steps(file("p cnf 1 1\n1 0\n")), "f:1", "found DIMACS clauses");
}

fn notation(bytes: &[u8]) -> (Notation, bool) {
    let reader = Reader::new(file(bytes)).unwrap();
    (reader.format().notation, reader.other_format().is_some())
}

#[test]
fn a_long_first_step_does_not_hide_the_format() {
    let long = lits(&(1..40_000).collect::<Vec<_>>());
    let hints: Vec<u64> = (50..40_000).collect();
    for encoding in ENCODINGS {
        for (clause, hints) in [(&long[..], &[1, 2][..]), (&[], &hints)] {
            let mut writer = LratWriter::new(Vec::new(), encoding, 50_000);
            writer.add(50_001, clause, hints).unwrap();
            writer.add(50_002, &[], &[50_001]).unwrap();
            let (format, read) = steps(file(&writer.finish().unwrap())).unwrap();
            assert_eq!((format, read.len()), (Format { notation: Notation::Lrat, encoding }, 2));
        }
        let mut writer = DratWriter::new(Vec::new(), encoding);
        writer.event(Event::Derived { id: ClauseId(1), lits: &long, redundant: true }).unwrap();
        let (format, read) = steps(file(&writer.finish().unwrap())).unwrap();
        assert_eq!((format, read.len()), (Format { notation: Notation::Drat, encoding }, 1));
    }
}

#[test]
fn rising_units_are_not_taken_for_ids() {
    let mut writer = DratWriter::new(Vec::new(), Encoding::Binary);
    for unit in lits(&(100..50_000).collect::<Vec<_>>()) {
        writer.event(Event::Derived { id: ClauseId(1), lits: &[unit], redundant: true }).unwrap();
    }
    assert_eq!(notation(&writer.finish().unwrap()), (Notation::Drat, false));
}

#[test]
fn a_second_reading_is_reported_only_where_there_is_one() {
    for (proof, expected) in [
        (&b"1 0 0\n"[..], (Notation::Drat, false)),
        (b"1 0 d 1 2 0\n", (Notation::Drat, false)),
        (b"1 0 c 2 0\n", (Notation::Drat, false)),
        (b"5 1 0 1 2 0\n", (Notation::Lrat, false)),
        (b"1 2 0 1 0 0\n", (Notation::Lrat, true)),
        (b"a\x02\0d\x02\x04\0", (Notation::Drat, false)),
        // The empty clause 60 from the hints 50 and 1, or the unit 60 and a deletion.
        (b"a\x78\0d\x02\0", (Notation::Lrat, true)),
        (b"a\x78\0d\x02\0a\0", (Notation::Drat, false)),
    ] {
        assert_eq!(notation(proof), expected, "{}", proof.escape_ascii());
    }
}

#[test]
fn what_solvers_print_around_a_proof_is_passed_over() {
    let printed = "c Glucose\no proof DRUP\n1 0\n0\ns UNSATISFIABLE\n";
    assert_eq!(steps(file(printed)), steps(file("1 0\n0\n")));
    assert_eq!(steps(file("o proof DRUP\na\x02\0a\0")), steps(file("a\x02\0a\0")));
    assert_refused(steps(file("1 0\ns SATISFIABLE\n")), "f:2", "expected a step");
}

#[test]
fn other_notations_are_named() {
    for (proof, name) in [
        ("o 1 1 2 0\na 5 1 0\n", "FRAT"),
        ("a 5 1 0 l 1 2 0\n", "FRAT"),
        ("o\x02\x02\x04\0", "FRAT"),
        ("pseudo-Boolean proof version 2.0\n", "VeriPB"),
        ("i 1 2 0\n", "IDRUP"),
    ] {
        let error = steps(file(proof)).unwrap_err();
        assert!(error.is_unsupported() && error.cause().contains(name), "{error}");
    }
}

#[test]
fn a_reader_stays_at_its_error() {
    let mut reader = Reader::new(file("1 x 0\n0\n")).unwrap();
    let error = reader.next_step().unwrap_err();
    assert_eq!(reader.next_step(), Err(error));
}

#[test]
fn the_lrat_writer_refuses_what_would_be_misread() {
    let mut writer = LratWriter::new(Vec::new(), Encoding::Text, 4);
    assert!(writer.add(4, &[], &[1]).is_err());
    assert!(writer.add(5, &[], &[1, 0]).is_err());
    assert!(writer.add(u64::MAX, &[], &[1]).is_err());
    assert!(writer.add_signed(5, &[], &[i64::MIN]).is_err());
    assert!(writer.delete(&[0]).is_err());
    writer.add_signed(5, &lits(&[3]), &[-1, 2]).unwrap();
    assert_eq!(writer.finish().unwrap(), b"5 3 0 -1 2 0\n");
}

#[test]
fn a_failed_query_ends_in_the_clause_of_its_assumptions() {
    let writer = DratWriter::incremental(Vec::new(), Encoding::Text);
    let mut solver = Solver::with_tracer(Options::default(), writer);
    solver.add_clause([1, 2]).unwrap();
    solver.solve_assuming([-1, 3, -2]).unwrap();
    let proof = String::from_utf8(solver.into_tracer().finish().unwrap()).unwrap();
    assert!(matches!(proof.lines().last(), Some("1 2 0" | "2 1 0")), "{proof}");
}
