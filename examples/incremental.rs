//! One solver answers many queries, and explains each refutation with an interpolant.
//!
//! A says that `carry` is the majority of three bits, and B that `alarm` equals `carry`. Each query
//! assumes two of the bits in A, and a value of `alarm` in B.

use drupe::itp::Query;
use drupe::{Budget, Colour, Interpolator, Lit, Options, Outcome};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut solver = Interpolator::new();
    let [x, y, z, carry, alarm]: [Lit; 5] = std::array::from_fn(|_| solver.new_var().positive());
    for [a, b] in [[x, y], [x, z], [y, z]] {
        solver.add_clauses(Colour::A, [[!a, !b, carry], [a, b, !carry]])?;
    }
    solver.add_clauses(Colour::B, [[!carry, alarm], [carry, !alarm]])?;

    for (bits, wanted) in [([x, y], !alarm), ([x, !y], alarm), ([!y, !z], alarm)] {
        let assumptions = [(Colour::A, bits[0]), (Colour::A, bits[1]), (Colour::B, wanted)];
        print!("{bits:?} and {wanted}: ");
        match solver.solve_with(&Query::new().assume(&assumptions), &mut Budget::unlimited()) {
            Outcome::Unsat(mut refutation) => {
                println!("impossible, because of {}", refutation.interpolants(&Options::default())?)
            }
            Outcome::Sat(model) => println!("possible, as in {model}"),
            Outcome::Unknown(why) => println!("stopped: {why}"),
        }
    }
    Ok(())
}
