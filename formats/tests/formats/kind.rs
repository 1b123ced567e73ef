use drupe_formats::proof::is_formula;
use drupe_formats::{Kind, btor2};

use crate::dimacs::items;
use crate::{assert_refused, file, resaved, trickle};

#[test]
fn the_first_words_tell_the_kind() {
    for (text, kind) in [
        ("c x\np cnf 0 0\n", Some(Kind::Clauses)),
        ("c: made by hand\n{1} 1 0\n", Some(Kind::Clauses)),
        ("aag 0 0 0 0 0\n", Some(Kind::Aiger)),
        ("; x\n1 sort bitvec 1\n", Some(Kind::Btor2)),
        ("sat\nb0\n@0\n.\n", Some(Kind::Btor2Witness)),
        ("# x\na: p\n", Some(Kind::Named)),
        ("SAT\n-1 2 0\n", Some(Kind::Solution)),
        ("UNSAT\n", Some(Kind::Solution)),
        ("c x\ns SATISFIABLE\nv 0\n", Some(Kind::Solution)),
        ("s UNSATISFIABLE\n0\n", None),
        ("1\nb0\n\n.\n", None),
        ("{ 1 } 2 0\n", Some(Kind::Clauses)),
        ("{\n  \"format\": 1\n}\n", Some(Kind::Json)),
        ("{\"format\": 1}\n", Some(Kind::Json)),
        ("c only\n", None),
    ] {
        for other in resaved(text) {
            assert_eq!(Kind::of(&mut file(&other)), Ok(kind), "{other:?}");
            assert_eq!(Kind::of(&mut trickle(other.as_bytes())), Ok(kind), "{other:?}");
        }
    }
}

#[test]
fn no_amount_of_comments_hides_the_kind_or_shifts_a_line() {
    for (padding, lines) in [
        ("c a licence\n".repeat(20_000), 20_000),
        ("\n".repeat(200_000), 200_000),
        (format!("c{}\n", "x".repeat(200_000)), 1),
        (format!("c\n{}c{}\n{}", " ".repeat(70_000), "x".repeat(70_000), " ".repeat(70_000)), 2),
    ] {
        for ending in ["\n", "\r\n"] {
            let text = format!("\u{feff}{padding}p cnf 1 1\nq 0\n").replace('\n', ending);
            let mut source = file(&text);
            assert_eq!(Kind::of(&mut source), Ok(Some(Kind::Clauses)));
            assert_refused(items(source), &format!("f:{}", lines + 2), "found `q`");
        }
    }
    let model = "; a licence\r".repeat(20_000) + "1 sort bitvec 1\r2 input 1\r3 bad 2\r";
    let mut source = file(&model);
    assert_eq!(Kind::of(&mut source), Ok(Some(Kind::Btor2)));
    assert_eq!(btor2::read(source).unwrap().0.bad.len(), 1);
}

#[test]
fn a_header_is_seen_wherever_a_block_ends() {
    for length in 65_520..65_540 {
        let text = format!("c{}\n1 sort bitvec 1\n", " ".repeat(length));
        assert_eq!(Kind::of(&mut file(&text)), Ok(Some(Kind::Btor2)), "{length}");
        let text = format!("c{}\nSAT\n1 0\n", " ".repeat(length));
        assert_eq!(Kind::of(&mut file(&text)), Ok(Some(Kind::Solution)), "{length}");
    }
}

#[test]
fn padding_does_not_hide_the_second_word() {
    for (text, kind) in [("s SATISFIABLE\n", Kind::Solution), ("1 sort bitvec 1", Kind::Btor2)] {
        let padded = text.replace(' ', &" ".repeat(200_000));
        assert_eq!(Kind::of(&mut file(&padded)), Ok(Some(kind)));
    }
}

#[test]
fn looking_loses_no_clause_of_group_c() {
    let text = "C: p q\n".repeat(20_000) + "A: !p\n";
    let mut source = file(&text);
    Kind::of(&mut source).unwrap();
    assert_eq!(drupe_formats::named::read(source).unwrap().0.len(), 20_001);
}

#[test]
fn looking_leaves_a_binary_proof_as_it_is() {
    // Carriage returns, and literals that spell other formats.
    for proof in [&b"a\r\x04\0a\0"[..], b"a:\n\x02\0a\0", b"aig \n\x02\0a\0", b"a\0a\0"] {
        for mut source in [file(proof), trickle(proof)] {
            assert_eq!(Kind::of(&mut source), Ok(None));
            assert_eq!(
                crate::proof::steps(source).unwrap(),
                crate::proof::steps(file(proof)).unwrap()
            );
        }
    }
}

#[test]
fn a_formula_is_told_from_an_old_proof() {
    let hidden = "c a licence\n".repeat(9000) + "p cnf 0 0\n";
    for formula in [
        &hidden,
        &format!("c: like a named clause\n{hidden}"),
        "1 2 0\n-1 0\n",
        "1 2 0 -1 0 3 0",
        "1 0\n0\n2 0\n",
        "1 2 0\n%\n0\n",
        "h 1 2 0\n",
        "a 1 0\n",
        "aag 0 0 0 0 0\n",
        "PK\x03\x04",
        "p\0 \0c\0n\0f\0",
    ] {
        assert!(is_formula(file(formula)), "{formula:?}");
    }
    for other in [
        "",
        "an old note",
        "1 0\n0\n",
        "1 0\nd 1 2 0\n3 0\n",
        "5 1 0 1 2 0\n6 0 5 3 4 0\n",
        "o 1 1 2 0\n",
        "a\x02\0",
    ] {
        assert!(!is_formula(file(other)), "{other:?}");
    }
}
