//! Gaussian elimination on sparse equations over GF(2), which remembers how each row came about.
//!
//! The variable in the fewest rows goes first. So the XOR gates of a circuit, whose outputs each
//! start out in one row, are peeled off without any addition.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap, HashMap};

use crate::Var;

/// The sum of these variables, in rising order, is odd or even.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Equation {
    pub vars: Vec<Var>,
    pub is_odd: bool,
}

impl Equation {
    pub fn is_contradiction(&self) -> bool {
        self.vars.is_empty() && self.is_odd
    }

    pub fn has(&self, var: Var) -> bool {
        self.vars.binary_search(&var).is_ok()
    }

    /// A variable of both cancels.
    pub fn plus(&self, other: &Equation) -> Equation {
        let mut vars = Vec::with_capacity(self.vars.len() + other.vars.len());
        let mut rest = other.vars.iter().copied().peekable();
        for &var in &self.vars {
            vars.extend(std::iter::from_fn(|| rest.next_if(|&next| next < var)));
            if rest.next_if_eq(&var).is_none() {
                vars.push(var);
            }
        }
        vars.extend(rest);
        Equation { vars, is_odd: self.is_odd != other.is_odd }
    }
}

/// How a row came about. A sum names two earlier entries of the history.
#[derive(Clone, Copy)]
enum Origin {
    Premise(usize),
    Sum(usize, usize),
}

#[derive(Default)]
struct Row {
    equation: Equation,
    /// Its entry in the history.
    origin: usize,
}

pub enum Elimination {
    /// These premises add up to 0 = 1.
    Contradiction(Vec<usize>),
    Solved,
    OutOfTicks,
}

pub struct System {
    history: Vec<Origin>,
    /// The rows that are not yet pivots. One that has become a pivot leaves an empty row.
    open: Vec<Row>,
    /// Each pivot with its row, which holds no earlier pivot.
    echelon: Vec<(Var, Row)>,
    /// The place of each pivot in `echelon`.
    places: HashMap<Var, usize>,
    pub ticks: u64,
}

/// The open rows of one variable.
#[derive(Clone, Default)]
struct Column {
    count: usize,
    /// It may also list rows that have lost the variable, and a row twice.
    rows: Vec<usize>,
}

/// Variables in a row that cost about one cache miss.
const VARS_PER_TICK: u64 = 4;

impl System {
    pub fn new(premises: impl Iterator<Item = Equation>) -> System {
        let open: Vec<Row> =
            premises.enumerate().map(|(origin, equation)| Row { equation, origin }).collect();
        let history = (0..open.len()).map(Origin::Premise).collect();
        System { history, open, echelon: Vec::new(), places: HashMap::new(), ticks: 0 }
    }

    pub fn eliminate(&mut self, limit: u64) -> Elimination {
        let mut columns = self.columns();
        let entry = |column: &Column, var: Var| Reverse((column.count, var));
        let vars = (0..columns.len() as u32).map(Var::from_index);
        let mut queue: BinaryHeap<_> = (columns.iter().zip(vars))
            .filter(|(column, _)| column.count > 0)
            .map(|(column, var)| entry(column, var))
            .collect();
        while let Some(Reverse((count, pivot))) = queue.pop() {
            if count == 0 || count != columns[pivot.index()].count {
                continue;
            }
            if self.ticks > limit {
                return Elimination::OutOfTicks;
            }
            if let Some(contradiction) = self.clear_column(pivot, &mut columns) {
                return Elimination::Contradiction(self.premises_of([contradiction]));
            }
            let (_, row) = self.echelon.last().expect("the column has given a pivot");
            queue.extend(row.equation.vars.iter().map(|&var| entry(&columns[var.index()], var)));
        }
        Elimination::Solved
    }

    /// The pivots and their equations, each after those of its other variables.
    pub fn in_solving_order(&self) -> impl Iterator<Item = (Var, &Equation)> {
        self.echelon.iter().rev().map(|(pivot, row)| (*pivot, &row.equation))
    }

    /// The premises that add up to `goal`, if the solved system implies it.
    pub fn explain(&mut self, goal: &Equation) -> Option<Vec<usize>> {
        let (mut rest, mut used) = (goal.clone(), Vec::new());
        while let Some(&first) = rest.vars.iter().filter_map(|var| self.places.get(var)).min() {
            let (_, row) = &self.echelon[first];
            self.ticks += 1 + rest.vars.len() as u64;
            rest = rest.plus(&row.equation);
            used.push(row.origin);
        }
        (rest == Equation::default()).then(|| self.premises_of(used))
    }

    /// Gives a pivot a shorter equation, which has become a premise. Explanations then stop there.
    pub fn shorten(&mut self, pivot: Var, equation: Equation, premise: usize) {
        self.echelon[self.places[&pivot]].1 = Row { equation, origin: self.history.len() };
        self.history.push(Origin::Premise(premise));
    }

    fn columns(&mut self) -> Vec<Column> {
        let highest = self.open.iter().filter_map(|row| row.equation.vars.last()).max();
        let mut columns = vec![Column::default(); highest.map_or(0, |var| var.index() + 1)];
        for (index, row) in self.open.iter().enumerate() {
            self.ticks += row.equation.vars.len() as u64;
            for var in &row.equation.vars {
                columns[var.index()].count += 1;
                columns[var.index()].rows.push(index);
            }
        }
        columns
    }

    /// Adds the shortest row with `pivot` to the others. Returns the origin of 0 = 1, if it arises.
    fn clear_column(&mut self, pivot: Var, columns: &mut [Column]) -> Option<usize> {
        let mut rows = std::mem::take(&mut columns[pivot.index()].rows);
        self.ticks += rows.len() as u64;
        rows.retain(|&index| self.open[index].equation.has(pivot));
        rows.sort_unstable_by_key(|&index| (self.open[index].equation.vars.len(), index));
        rows.dedup();
        let shortest = std::mem::take(&mut self.open[rows[0]]);
        for &index in &rows[1..] {
            let row = &mut self.open[index];
            let sum = row.equation.plus(&shortest.equation);
            self.ticks +=
                1 + (sum.vars.len() + shortest.equation.vars.len()) as u64 / VARS_PER_TICK;
            self.history.push(Origin::Sum(row.origin, shortest.origin));
            *row = Row { equation: sum, origin: self.history.len() - 1 };
            if row.equation.is_contradiction() {
                return Some(row.origin);
            }
            for &var in &shortest.equation.vars {
                let column = &mut columns[var.index()];
                if row.equation.has(var) {
                    column.count += 1;
                    column.rows.push(index);
                } else {
                    column.count -= 1;
                }
            }
        }
        shortest.equation.vars.iter().for_each(|var| columns[var.index()].count -= 1);
        self.places.insert(pivot, self.echelon.len());
        self.echelon.push((pivot, shortest));
        None
    }

    /// The premises that are in the sum of these rows an odd number of times.
    fn premises_of(&mut self, origins: impl IntoIterator<Item = usize>) -> Vec<usize> {
        fn toggle(set: &mut BTreeSet<usize>, origin: usize) {
            if !set.insert(origin) {
                set.remove(&origin);
            }
        }
        let (mut pending, mut premises) = (BTreeSet::new(), Vec::new());
        origins.into_iter().for_each(|origin| toggle(&mut pending, origin));
        while let Some(latest) = pending.pop_last() {
            self.ticks += 1;
            match self.history[latest] {
                Origin::Premise(premise) => premises.push(premise),
                Origin::Sum(left, right) => {
                    toggle(&mut pending, left);
                    toggle(&mut pending, right);
                }
            }
        }
        premises
    }
}
