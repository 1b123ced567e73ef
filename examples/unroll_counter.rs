//! Prints `examples/counter.gcnf`: can a three-bit counter get from 0 to 6 in four steps?
//!
//! ```sh
//! cargo run --example unroll_counter > examples/counter.gcnf
//! ```

const BITS: i32 = 3;
const STEPS: i32 = 4;
const TARGET: i32 = 6;

/// The variable of one bit of the count at one time.
fn count(time: i32, bit: i32) -> i32 {
    BITS * time + bit + 1
}

/// The variable that says whether this bit flips in the step from `time`. Bit 0's is a free input.
fn flips(time: i32, bit: i32) -> i32 {
    count(STEPS + 1 + time, bit)
}

fn equals(time: i32, value: i32) -> Vec<Vec<i32>> {
    let sign = |bit: i32| if value >> bit & 1 == 1 { 1 } else { -1 };
    (0..BITS).map(|bit| vec![sign(bit) * count(time, bit)]).collect()
}

fn step(time: i32) -> Vec<Vec<i32>> {
    let mut clauses = Vec::new();
    for bit in 0..BITS {
        let (old, new, flip) = (count(time, bit), count(time + 1, bit), flips(time, bit));
        // new = old XOR flip
        clauses.extend(
            [[-new, old, flip], [-new, -old, -flip], [new, -old, flip], [new, old, -flip]]
                .map(Vec::from),
        );
        if bit + 1 < BITS {
            // carry = old AND flip
            let carry = flips(time, bit + 1);
            clauses.extend([vec![-carry, old], vec![-carry, flip], vec![carry, -old, -flip]]);
        }
    }
    clauses
}

fn main() {
    let mut groups: Vec<_> = (0..STEPS).map(step).collect();
    groups[0].extend(equals(0, 0));
    groups.push(equals(STEPS, TARGET));

    println!(
        "c A counter starts at 0, and may add 1 at each step. Can it be {TARGET} after {STEPS} steps?"
    );
    println!(
        "c Each step is a group, and the last group is the target. Lowest bit first, the count"
    );
    println!("c is in the variables 1 2 3 at the start, 4 5 6 after one step, and so on.");
    let clauses: usize = groups.iter().map(Vec::len).sum();
    println!("p gcnf {} {clauses} {}", flips(STEPS - 1, BITS - 1), groups.len());
    for (group, clauses) in (1..).zip(groups) {
        for clause in clauses {
            let words: Vec<_> = clause.iter().map(i32::to_string).collect();
            println!("{{{group}}} {} 0", words.join(" "));
        }
    }
}
