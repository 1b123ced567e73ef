use drupe_formats::dimacs::{Dialect, Header, Item, Reader, Writer, write_model};
use drupe_formats::{Error, Source};

use crate::{assert_refused, file, holds, lits, resaved, trickle};

/// Each item's group (`None` for a query) and literals.
pub type Items = Vec<(Option<u32>, Vec<i32>)>;

fn drain(reader: &mut Reader) -> Result<Items, Error> {
    let mut items = Vec::new();
    while let Some(item) = reader.next_item()? {
        let (group, lits) = match item {
            Item::Clause { group, lits } => (Some(group), lits),
            Item::Query(lits) => (None, lits),
        };
        items.push((group, lits.iter().map(|lit| lit.to_dimacs()).collect()));
    }
    Ok(items)
}

pub fn items(source: Source) -> Result<Items, Error> {
    drain(&mut Reader::new(source)?)
}

fn clauses(text: &str) -> Vec<Vec<i32>> {
    items(file(text)).unwrap().into_iter().map(|(_, lits)| lits).collect()
}

#[test]
fn what_is_written_is_read_back() {
    // The shift gives numbers of every length, for both the fast and the general path.
    fn property(clauses: Vec<(u8, Vec<(i32, u8)>)>) {
        let shorten = |&(number, shift): &(i32, u8)| number >> (shift % 32);
        let mut writer = Writer::new(Vec::new(), Header::grouped(0, clauses.len() as u64, 255));
        let mut expected = Items::new();
        for (group, numbers) in clauses {
            let lits = lits(&numbers.iter().map(shorten).collect::<Vec<_>>());
            writer.clause(group.into(), &lits).unwrap();
            expected.push((Some(group.into()), lits.iter().map(|lit| lit.to_dimacs()).collect()));
        }
        let bytes = writer.finish().unwrap();
        assert_eq!(items(file(&bytes)).unwrap(), expected);
        assert_eq!(items(trickle(&bytes)).unwrap(), expected);
    }
    holds(property as fn(_));
}

#[test]
fn only_a_zero_ends_a_clause() {
    let text = "c p cnf 9 9\n p  cnf 3 4 1\n\n-2 c 5 0\n3 0 0 2 0 c\n-1 0\n%\n0\n";
    assert_eq!(clauses(text), [vec![1, -2, 3], vec![], vec![2], vec![-1]]);
}

#[test]
fn the_content_tells_the_dialect_without_a_header() {
    for (text, dialect) in [
        ("1 2 0\n", Dialect::Plain),
        ("{2} 1 0\n", Dialect::Grouped),
        ("1 0\na -1 0\n", Dialect::Incremental),
    ] {
        let mut reader = Reader::new(file(text)).unwrap();
        drain(&mut reader).unwrap();
        assert_eq!(reader.header().dialect, dialect);
    }
}

#[test]
fn queries_and_clauses_may_mix() {
    let expected = [(Some(0), vec![1, 2]), (None, vec![-1]), (Some(0), vec![-2]), (None, vec![])];
    assert_eq!(items(file("p inccnf\n1 2 0\na -1 0\n-2 0\na 0\n")).unwrap(), expected);
}

#[test]
fn the_way_a_file_was_saved_does_not_matter() {
    for text in [
        "c a comment\np cnf 3 2\n1 -2 0\n3 0\n",
        "p gcnf 2 2 2\n{1} 1 0\n{2} -1 2 0\n",
        "p inccnf\n1 2 0\na -1 0\n",
    ] {
        for other in resaved(text) {
            assert_eq!(items(file(&other)), items(file(text)), "{other:?}");
            assert_eq!(items(trickle(other.as_bytes())), items(file(text)), "{other:?}");
        }
    }
}

#[test]
fn a_fault_is_named_with_its_line() {
    for (text, place, cause) in [
        ("p cnf 2 2\n1 0\n2 x 0\n", "f:3", "found `x`"),
        ("p cnf 2 1\n1 - 2 0\n", "f:2", "found `-`"),
        ("p cnf 2 1\n1 -0\n", "f:2", "found `-0`"),
        ("p cnf 2 1\n\n4294967297 0\n", "f:3", "beyond the largest variable"),
        ("p cnf 2 1\n-2147483648 0\n", "f:2", "beyond the largest variable"),
        ("c\np cnf 2\n1 0\n", "f:2", "expected the header"),
        ("p dnf 2 1\n", "f:1", "expected the header"),
        ("p cnf 3000000000 0\n", "f:1", "the limit is"),
        ("p gcnf 1 0 3000000000\n", "f:1", "the limit is"),
        ("1 0\np cnf 1 1\n", "f:2", "a header must come once"),
        ("p cnf 1 1\n1 0\na 1 0\n", "f:3", "p inccnf"),
        ("p cnf 1 1\n{1} 1 0\n", "f:2", "p gcnf"),
        ("p gcnf 1 1 2\n{3} 1 0\n", "f:2", "above the header's last group"),
        ("p gcnf 1 1 2\n1 0\n", "f:2", "expected a group"),
        ("aag 0 0 0 0 0\n", "f:1", "drupe mc"),
        ("1 sort bitvec 1\n", "f:1", "drupe mc"),
        ("p cnf 1 1\n\x1b[2J 0\n", "f:2", "`\\x1b[2J`"),
    ] {
        assert_refused(items(file(text)), place, cause);
    }
}

#[test]
fn a_file_that_looks_truncated_needs_leniency() {
    for text in ["p cnf 2 3\n1 0\n2 0\n", "p cnf 2 2\n1 0\n2", "p inccnf\n1 0\na 2"] {
        assert_refused(items(file(text)), "f:3", "--lenient");
        let mut reader = Reader::new(file(text)).unwrap().lenient(true);
        assert_eq!(drain(&mut reader).unwrap().len(), 2);
        assert_eq!(reader.warnings().len(), 1);
    }
    assert_refused(items(file("")), "f:1", "--lenient");
}

#[test]
fn a_modest_header_draws_warnings() {
    let mut reader = Reader::new(file("p cnf 1 1\n1 0\n-7 0\n")).unwrap();
    drain(&mut reader).unwrap();
    assert_eq!(reader.header(), Header::plain(7, 2));
    assert_eq!(reader.warnings().len(), 2);
}

#[test]
fn a_model_is_wrapped_and_closed() {
    let numbers: Vec<i32> = (1..=500).map(|var| if var % 3 == 0 { -var } else { var }).collect();
    let mut bytes = Vec::new();
    write_model(&mut bytes, lits(&numbers)).unwrap();
    let text = String::from_utf8(bytes).unwrap();
    assert!(text.lines().all(|line| line.starts_with("v ") && line.len() <= 78));
    assert_eq!(clauses(&text.replace('v', "")), [numbers]);
}

#[test]
fn other_dialects_are_named() {
    for (name, text, dialect) in [
        ("f", "p wcnf 2 1 9\n9 1 2 0\n", "WCNF"),
        ("f", "3 -1 0\nh 1 2 0\n", "WCNF"),
        ("f.wcnf", "5 1 2 0\n", "WCNF"),
        ("a.b/f.WCNF.xz", "5 1 2 0\n", "WCNF"),
        ("f", "p cnf 2 1\na 1 0\ne 2 0\n1 2 0\n", "QDIMACS"),
        ("f", "p cnf 2 1\ne 2 0\n1 2 0\n", "QDIMACS"),
        ("f", "p cnf 2 2\n1 0\nx-1 2 0\n", "XOR"),
        ("f", "p knf 2 1\nk 2 1 2 0\n", "cardinality"),
        ("f", "* #variable= 1\n+1 x1 >= 1;\n", "OPB"),
    ] {
        let error = items(Source::new(name, text.as_bytes()).unwrap()).unwrap_err();
        assert!(error.is_unsupported() && error.cause().contains(dialect), "{error}");
    }
    assert!(!items(file("p cnf 1 1\nq 0\n")).unwrap_err().is_unsupported());
}

#[test]
fn numbers_that_could_be_weights_draw_a_warning() {
    for (name, text, warnings) in [
        ("f", "5 1 2 0\n7 -1 0\n", 1),
        ("f.cnf.gz", "5 1 2 0\n7 -1 0\n", 0),
        ("f", "5 1 2 0\n-1 2 0\n", 0),
        ("f.wcnf", "p cnf 5 1\n5 1 0\n", 0),
    ] {
        let mut reader = Reader::new(Source::new(name, text.as_bytes()).unwrap()).unwrap();
        drain(&mut reader).unwrap();
        assert_eq!(reader.warnings().len(), warnings, "{name}: {text}");
    }
}

#[test]
fn a_reader_stays_at_its_error() {
    for text in ["p cnf 2 2\n1 x 0\n2 0\n", "p cnf 2 2\n"] {
        let mut reader = Reader::new(file(text)).unwrap();
        let error = reader.next_item().unwrap_err();
        assert_eq!(reader.next_item(), Err(error));
    }
}

#[test]
fn the_writer_refuses_what_could_not_be_read_back() {
    let mut writer = Writer::new(Vec::new(), Header::grouped(1, 2, 2));
    assert!(writer.clause(3, &lits(&[1])).is_err());
    writer.clause(2, &lits(&[1])).unwrap();
    assert!(writer.finish().is_err());
}

#[test]
fn a_message_shows_what_was_typed() {
    assert_refused(items(file("p cnf 1 1\n−1 0\n")), "f:2", "`−1`");
    assert_refused(items(file("p cnf 1 1\n1\u{202e} 0\n")), "f:2", "`1\\u{202e}`");
}

#[test]
fn a_header_may_be_padded_without_end() {
    for header in ["p cnf 1 1 ", "p inccnf c note\n", "p inccnf \n"] {
        assert_eq!(clauses(&(header.replace(' ', &" ".repeat(70_000)) + "1 0\n")), [[1]]);
    }
    assert_refused(items(file("p inccnf 1 1\n1 0\n")), "f:1", "found `p inccnf 1 1`");
}
