//! The formula over dense variables, with its occurrences, and the two copies of Padoa's test.

use drupe_solver::{Budget, Lit, Rows, Stop, Var};

use crate::numbering::Numbering;
use crate::{Colour, Formula};

/// No clause repeats a variable, and the variables keep their order.
pub(super) struct Clauses {
    numbering: Numbering,
    rows: Rows<Lit>,
    /// By literal.
    occurrences: Vec<Vec<u32>>,
}

impl Clauses {
    /// `names` are further variables, which may occur in no clause.
    pub fn new(
        formula: &Formula,
        mut names: Vec<Var>,
        budget: &mut Budget<'_>,
    ) -> Result<Clauses, Stop> {
        /// The occurrences, the gates and a solver with two copies and its proof.
        const COPIES: usize = 12;
        budget.check_memory(COPIES * formula.bytes())?;
        names.extend(formula.iter().flat_map(|(_, lits)| lits).map(|lit| lit.var()));
        names.sort_unstable();
        let mut numbering = Numbering::default();
        names.into_iter().for_each(|var| _ = numbering.number(var));
        let (mut rows, mut occurrences) = (Rows::default(), vec![Vec::new(); 2 * numbering.len()]);
        let mut lits = Vec::new();
        for (_, given) in formula.iter() {
            budget.spend(given.len() as u64)?;
            lits.clear();
            lits.extend(given.iter().map(|&lit| numbering.import(lit)));
            lits.sort_unstable();
            lits.dedup();
            if !lits.windows(2).any(|pair| pair[0] == !pair[1]) {
                let clause = rows.push(lits.iter().copied()) as u32;
                lits.iter().for_each(|lit| occurrences[lit.index()].push(clause));
            }
        }
        Ok(Clauses { numbering, rows, occurrences })
    }

    pub fn variable_count(&self) -> usize {
        self.numbering.len()
    }

    pub fn variables(&self) -> impl Iterator<Item = Var> + use<> {
        (0..self.variable_count() as u32).map(Var::from_index)
    }

    /// The dense form of variables that occur, or were named.
    pub fn dense(&self, names: &[Var]) -> Vec<Var> {
        let dense =
            |name: &Var| self.numbering.find(name.positive()).expect("it has a number").var();
        names.iter().map(dense).collect()
    }

    /// The caller's form of a variable.
    pub fn name(&self, var: Var) -> Var {
        self.numbering.names()[var.index()]
    }

    /// For each variable, whether it is one of these.
    pub fn marks(&self, vars: &[Var]) -> Vec<bool> {
        let mut marks = vec![false; self.variable_count()];
        vars.iter().for_each(|var| marks[var.index()] = true);
        marks
    }

    pub fn iter(&self) -> impl Iterator<Item = &[Lit]> {
        self.rows.iter()
    }

    pub fn lits(&self, clause: u32) -> &[Lit] {
        &self.rows[clause as usize]
    }

    pub fn with(&self, lit: Lit) -> &[u32] {
        &self.occurrences[lit.index()]
    }

    /// The variable that stands for `var` in the second copy.
    pub fn twin(&self, var: Var) -> Var {
        Var::from_index((self.variable_count() + var.index()) as u32)
    }

    /// Passes on the formula as A, and its copy over the twins as B.
    pub fn two_copies<E>(
        &self,
        mut add: impl FnMut(Colour, &[Lit]) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut copy = Vec::new();
        self.iter().try_for_each(|lits| {
            copy.clear();
            copy.extend(lits.iter().map(|lit| self.twin(lit.var()).lit(!lit.is_negative())));
            add(Colour::A, lits).and_then(|()| add(Colour::B, &copy))
        })
    }

    /// Each literal, and then its twin.
    pub fn in_both_copies(&self, lits: &[Lit]) -> impl Iterator<Item = Lit> {
        lits.iter().flat_map(|&lit| [lit, self.twin(lit.var()).lit(!lit.is_negative())])
    }

    /// The two clauses that make a variable equal to its twin.
    pub fn tie(&self, var: Var) -> [[Lit; 2]; 2] {
        [true, false].map(|value| [var.lit(value), self.twin(var).lit(!value)])
    }
}
