//! The relatives of DIMACS that drupe does not read. Each is refused by its name, since reading it
//! as plain clauses would answer another question than the one asked.

const WCNF: &str = "WCNF, whose clauses have weights";
const QDIMACS: &str = "QDIMACS, whose quantifiers are only for `drupe define`";
const XOR: &str = "CNF with XOR clauses";
const KNF: &str = "CNF with cardinality constraints (KNF)";

/// Why a file in `dialect` is refused.
fn refusal(dialect: &str) -> String {
    format!("this is {dialect}, and drupe reads only plain, grouped or incremental CNF")
}

/// Why a file is refused whose header is `p` and this word, in lower case.
pub(super) fn header(word: &[u8]) -> Option<String> {
    Some(refusal(match word {
        b"wcnf" => WCNF,
        b"qcnf" => QDIMACS,
        b"xnf" | b"xcnf" => XOR,
        b"knf" | b"cnf+" => KNF,
        _ => return None,
    }))
}

/// Why a file is refused in which this word, in lower case, stands in place of a clause.
pub(super) fn statement(word: &[u8]) -> Option<String> {
    Some(refusal(match word {
        b"h" => WCNF,
        b"a" | b"e" => QDIMACS,
        [b'x'] | [b'x', b'-' | b'1'..=b'9', ..] => XOR,
        b"k" => KNF,
        b"*" | b"min:" => "a pseudo-Boolean problem (OPB)",
        b"(set-logic" | b"(set-info" | b"(set-option" => "SMT-LIB",
        _ => return None,
    }))
}

/// Why a file without a header is refused for its name. Today's WCNF has no header, and without a
/// hard clause nothing in it tells a weight from a literal.
pub(super) fn name(name: &str) -> Option<String> {
    has_ending(name, "wcnf").then(|| refusal(WCNF))
}

/// The warning for a file without a header in which every clause could start with a weight.
pub(super) fn doubt(name: &str) -> Option<&'static str> {
    let warning =
        "there is no header, so each clause's first number is a literal, not a WCNF weight";
    (!has_ending(name, "cnf")).then_some(warning)
}

/// The ending may stand before that of a compression.
fn has_ending(name: &str, ending: &str) -> bool {
    let Some((_, endings)) = name.split_once('.') else { return false };
    endings.rsplit('.').take(2).any(|found| found.eq_ignore_ascii_case(ending))
}
