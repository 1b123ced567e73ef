//! One encoder for two groups of an interpolator, with inputs bound to variables not seen yet.

use anyhow::{Result, bail, ensure};
use drupe::aig::{Aig, Edge, Encoder};
use drupe::itp::Query;
use drupe::{Budget, Colour, Interpolator, Lit, Options, Outcome};
use fastrand::Rng;

use crate::brute::clauses::{has_clash, random_lit};
use crate::brute::{bit, one_in};
use crate::campaign::Counts;
use crate::numbers::{lit, numbers};

const INPUTS: usize = 3;
const ROWS: u32 = 1 << INPUTS;
/// Bit `row` of each is the input's value in that row.
const INPUT_TABLES: [u8; INPUTS] = [0xaa, 0xcc, 0xf0];

/// Twice a place in the list of signals, plus one if negated. It wraps around.
type Choice = usize;

#[derive(Clone, Copy, Debug)]
pub enum Call {
    Bind(usize, i32),
    And(Choice, Choice),
    Xor(Choice, Choice),
    Encode(Colour, Choice),
    Assert(Colour, Choice),
    /// Asks for an edge beyond the graph.
    EncodeStray,
}

pub fn calls(random: &mut Rng) -> Vec<Call> {
    let mut calls = Vec::new();
    for input in 0..INPUTS {
        let lit = random_lit(&[1, 2, 3, 4, 5], random);
        calls.extend((!one_in(3, random)).then_some(Call::Bind(input, lit)));
    }
    for _ in 0..random.usize(4..20) {
        let (colour, one, other) =
            (Colour(random.u32(1..=2)), random.usize(..40), random.usize(..40));
        calls.push(match random.u32(..40) {
            0 => Call::EncodeStray,
            1..14 => Call::And(one, other),
            14..22 => Call::Xor(one, other),
            22..30 => Call::Encode(colour, one),
            _ => Call::Assert(colour, one),
        });
    }
    calls
}

struct Encoded {
    solver: Interpolator,
    /// The literal of each input.
    inputs: Vec<Lit>,
    /// Literals, with their truth tables.
    signals: Vec<(Lit, u8)>,
    /// For each group, the rows that its assertions allow.
    allowed: [u8; 2],
}

pub fn run(calls: &[Call], counts: &mut Counts) -> Result<()> {
    let Some(mut encoded) = encode(calls)? else {
        counts.note("refused");
        return Ok(());
    };
    // Two inputs that are bound to one variable cannot differ.
    let rows = (0..ROWS).filter(|&row| !has_clash(&numbers(&encoded.row(row))));
    let rows: Vec<u32> = rows.collect();
    rows.iter().try_for_each(|&row| encoded.check_row(row))?;
    encoded.check_interpolant(&rows, counts)
}

/// Nothing if the encoder refuses to serve a second group.
fn encode(calls: &[Call]) -> Result<Option<Encoded>> {
    let (mut aig, mut encoder, mut solver) = (Aig::new(), Encoder::new(), Interpolator::new());
    solver.reserve_groups(2);
    let mut known: Vec<(Edge, u8)> = INPUT_TABLES.map(|table| (aig.input(), table)).into();
    let (mut signals, mut allowed, mut first_colour) = (Vec::new(), [u8::MAX; 2], None);
    for &call in calls {
        let chosen = |choice: Choice| match known[choice / 2 % known.len()] {
            (edge, table) if choice % 2 == 1 => (!edge, !table),
            signal => signal,
        };
        match call {
            Call::Bind(input, number) => encoder.bind(known[input].0, lit(number)),
            Call::And(one, other) | Call::Xor(one, other) => {
                let ((left, left_table), (right, right_table)) = (chosen(one), chosen(other));
                known.push(match call {
                    Call::And(..) => (aig.and(left, right), left_table & right_table),
                    _ => (aig.xor(left, right), left_table ^ right_table),
                });
            }
            Call::Encode(colour, choice) | Call::Assert(colour, choice) => {
                let ((edge, table), sink) = (chosen(choice), &mut solver.sink(colour));
                let outcome = if let Call::Encode(..) = call {
                    encoder.encode(&aig, edge, sink).map(|lit| signals.push((lit, table)))
                } else {
                    allowed[colour.0 as usize - 1] &= table;
                    encoder.assert(&aig, edge, sink)
                };
                if *first_colour.get_or_insert(colour) != colour && outcome.is_err() {
                    return Ok(None);
                }
                outcome?;
            }
            Call::EncodeStray => {
                let (stray, colour) = (Edge::from_node(aig.node_count()), Colour::A);
                let outcome = encoder.encode(&aig, stray, &mut solver.sink(colour));
                ensure!(outcome.is_err(), "an edge beyond the graph is encoded");
            }
        }
    }
    let colour = first_colour.unwrap_or(Colour::A);
    let inputs = encoder.encode_all(&aig, aig.inputs(), &mut solver.sink(colour))?;
    Ok(Some(Encoded { solver, inputs, signals, allowed }))
}

impl Encoded {
    fn row(&self, row: u32) -> Vec<Lit> {
        self.inputs.iter().enumerate().map(|(input, &lit)| lit ^ !bit(row, input)).collect()
    }

    fn check_row(&mut self, row: u32) -> Result<()> {
        let holds = |table: u8| bit(table.into(), row as usize);
        let assumed: Vec<_> = self.row(row).into_iter().map(|lit| (Colour::A, lit)).collect();
        // The assumptions would make all inputs shared, so they go to a copy.
        let mut solver = self.solver.clone();
        let outcome = solver.solve_with(&Query::new().assume(&assumed), &mut Budget::unlimited());
        match (outcome, self.allowed.into_iter().all(holds)) {
            (Outcome::Unsat(_), false) => {}
            (Outcome::Sat(model), true) => {
                for &(lit, table) in &self.signals {
                    ensure!(model.is_true(lit) == holds(table), "{lit} is wrong in row {row}");
                }
            }
            (_, is_allowed) => bail!("row {row} should be satisfiable: {is_allowed}"),
        }
        Ok(())
    }

    fn check_interpolant(&mut self, rows: &[u32], counts: &mut Counts) -> Result<()> {
        let Outcome::Unsat(mut refutation) = self.solver.solve() else {
            counts.note("sat");
            return Ok(());
        };
        let found = refutation.interpolants(&Options::default())?;
        for var in found.variables() {
            let is_input = self.inputs.iter().any(|lit| lit.var() == *var);
            ensure!(is_input, "the interpolant reads {var}, which is a gate");
        }
        for &row in rows {
            let [in_a, in_b] = self.allowed.map(|table| bit(table.into(), row as usize));
            let value = found.evaluate(|var| self.row(row).contains(&var.positive()))[0];
            ensure!(if value { !in_b } else { !in_a }, "the interpolant is wrong in row {row}");
        }
        counts.note("interpolants");
        Ok(())
    }
}
