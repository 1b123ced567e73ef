use drupe_formats::{Error, Source, solution};
use drupe_itp::{Colour, Formula};

use crate::{assert_refused, file, holds, lits, resaved, trickle};

/// The values of the variables 1 to 3.
pub fn values(source: Source) -> Result<Vec<Option<bool>>, Error> {
    let solution = solution::read(source, false)?;
    Ok(lits(&[1, 2, 3]).into_iter().map(|lit| solution.value(lit)).collect())
}

#[test]
fn every_form_gives_the_same_values() {
    for text in ["c x\ns SATISFIABLE\nv 1\nc y\nv -3 1 0\nc z\n", "SAT\n1 -3 0\n", "v 1 -3 0\n"] {
        for other in resaved(text) {
            let expected = Ok(vec![Some(true), None, Some(false)]);
            assert_eq!(values(file(&other)), expected, "{other:?}");
            assert_eq!(values(trickle(other.as_bytes())), expected, "{other:?}");
        }
    }
}

#[test]
fn what_is_not_one_solution_is_refused() {
    for (text, place, cause) in [
        ("s SATISFIABLE\nv 1 2\nv -1 0\n", "f:3", "variable 1 is both true and false"),
        ("v 1 0\nv 2 0\n", "f:2", "follow the solution's final 0"),
        ("s SATISFIABLE\nv 1 0\ns UNSATISFIABLE\n", "f:3", "second answer"),
        ("v 1 0\ns UNSATISFIABLE\n", "f:2", "only claims"),
        ("INDET\n", "f:1", "no answer"),
        ("s SATISFIABLE\n", "f", "printed no model"),
        ("SAT\n1 2", "f:2", "--lenient"),
        ("SAT\n1 x2 0", "f:2", "found `x2`"),
    ] {
        assert_refused(values(file(text)), place, cause);
    }
}

#[test]
fn a_partial_solution_passes_just_if_all_its_completions_do() {
    fn property(given: u8, signs: u8, clause: Vec<(u8, bool)>) {
        let literal =
            |var: u8, is_true| if is_true { i32::from(var) + 1 } else { -i32::from(var) - 1 };
        let bit = |bits: u8, var: u8| bits >> var & 1 == 1;
        let clause: Vec<_> =
            clause.into_iter().take(4).map(|(var, sign)| (var % 4, sign)).collect();
        let mut completions = (0..16).filter(|bits| (bits ^ signs) & given & 15 == 0);
        let expected =
            completions.all(|bits| clause.iter().any(|&(var, sign)| bit(bits, var) == sign));

        let assigned = (0..4).filter(|&var| bit(given, var));
        let text: String =
            assigned.map(|var| format!("v {}\n", literal(var, bit(signs, var)))).collect();
        let mut formula = Formula::new();
        let numbers: Vec<_> = clause.iter().map(|&(var, sign)| literal(var, sign)).collect();
        formula.push(Colour::A, &lits(&numbers));
        let solution = solution::read(file(&(text + "v 0\n")), false).unwrap();
        assert_eq!(solution.check(&formula).is_ok(), expected);
    }
    holds(property as fn(_, _, _));
}
