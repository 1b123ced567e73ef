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
