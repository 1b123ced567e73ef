//! Random inputs, and oracles that share no code with the crate.

use drupe_itp::{Colour, Core, Formula, Interpolants, Interpolator, Options, Outcome, Tuning};
use drupe_solver::{Budget, Lit, OptionInfo, Var};
use quickcheck::{Arbitrary, Gen};

/// Truth tables range over this many variables.
pub const VARIABLES: u32 = 12;

/// Runs a property on each of the first seeds, and names the seed that fails.
pub fn for_seeds(count: u64, property: impl Fn(&mut Random) + std::panic::RefUnwindSafe) {
    for seed in 0..count {
        let run = || property(&mut Random(Gen::from_size_and_seed(100, seed)));
        assert!(std::panic::catch_unwind(run).is_ok(), "seed {seed} fails");
    }
}

pub struct Random(Gen);

impl Random {
    pub fn below(&mut self, bound: u32) -> u32 {
        (0..24).fold(0, |bits, _| 2 * bits + u32::from(bool::arbitrary(&mut self.0))) % bound
    }

    pub fn one_in(&mut self, count: u32) -> bool {
        self.below(count) == 0
    }

    pub fn lit(&mut self, variables: u32) -> Lit {
        Var::from_index(self.below(variables)).lit(self.one_in(2))
    }

    /// A clause whose variables mostly lie in a window that slides with the colour.
    pub fn clause(&mut self, colour: Colour, groups: u32, variables: u32) -> Vec<Lit> {
        let width = (2 * variables / (groups + 1)).max(4);
        let first = (colour.0.max(1) - 1) * (variables - width) / (groups - 1).max(1);
        let len = if self.one_in(25) { 1 + self.below(2) } else { 3 + self.below(2) };
        let lit = |_| match self.one_in(30) {
            true => self.lit(variables),
            false => Var::from_index(first + self.below(width)).lit(self.one_in(2)),
        };
        (0..len).map(lit).collect()
    }

    /// Up to six groups, with just enough clauses to be unsatisfiable. Units are rare, since they
    /// make for dull proofs.
    pub fn unsatisfiable(&mut self) -> Formula {
        let (groups, mut formula, mut models) = (1 + self.below(6), Formula::new(), Table::TRUE);
        let scattered = self.one_in(3);
        formula.reserve_groups(groups);
        while models != Table::FALSE {
            let colour = Colour(1 + self.below(groups));
            let window = if scattered { Colour(1 + self.below(groups)) } else { colour };
            let lits = self.clause(window, groups, VARIABLES);
            if lits.iter().any(|lit| lit.var() != lits[0].var()) || self.one_in(10) {
                models = models.and(Table::clause(&lits));
                formula.push(colour, &lits);
            }
        }
        formula
    }

    /// A formula too large for truth tables, whose proof takes hundreds of lemmas.
    pub fn large(&mut self) -> Formula {
        let (groups, mut formula) = (2 + self.below(5), Formula::new());
        let mut solver = drupe_solver::Solver::new();
        formula.reserve_groups(groups);
        while formula.len() % 20 != 0 || solver.solve().status() == drupe_solver::Status::Sat {
            let colour = Colour(1 + self.below(groups));
            let lits = self.clause(colour, groups, 60);
            if lits.len() > 2 {
                solver.add_lits(&lits).unwrap();
                formula.push(colour, &lits);
            }
        }
        formula
    }

    fn option(&mut self, row: &OptionInfo) -> u32 {
        match row.max {
            _ if row.name == "inprocess" => u32::from(!self.one_in(4)),
            1 => self.below(2),
            _ if row.name.ends_with("interval") || row.name.ends_with("kilobytes") => row.min,
            _ => row.default,
        }
    }

    /// Random switches, and intervals so short that every pass runs on tiny formulas.
    pub fn engine(&mut self) -> drupe_solver::Options {
        let mut engine = drupe_solver::Options::default();
        for row in drupe_solver::Options::TABLE {
            engine.set(row.name, self.option(row)).unwrap();
        }
        engine
    }

    pub fn tuning(&mut self) -> Tuning {
        let mut tuning = Tuning::default();
        Tuning::TABLE.iter().for_each(|row| tuning.set(row.name, self.option(row)).unwrap());
        tuning
    }

    pub fn options(&mut self) -> Options {
        let mut options = Options::default();
        (options.effort, options.minimize) = (self.below(4), self.below(3));
        (options.tuning, options.engine) = (self.tuning(), self.engine());
        options
    }

    /// The `(child, parent)` edges of a tree, whose root may be any group.
    pub fn tree(&mut self, groups: u32) -> Vec<(u32, u32)> {
        let mut order: Vec<u32> = (1..=groups).collect();
        (1..groups).for_each(|place| order.swap(place as usize, self.below(place + 1) as usize));
        (1..groups)
            .map(|place| (order[place as usize], order[self.below(place) as usize]))
            .collect()
    }
}

/// A Boolean function, with one bit for each assignment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Table([u64; 1 << (VARIABLES - 6)]);

impl Table {
    pub const FALSE: Table = Table([0; 1 << (VARIABLES - 6)]);
    pub const TRUE: Table = Table([u64::MAX; 1 << (VARIABLES - 6)]);

    fn word(var: Var, word: usize) -> u64 {
        match var.index() {
            index @ 0..6 => !(u64::MAX / ((1 << (1 << index)) + 1)),
            index => (word as u64 >> (index - 6) & 1).wrapping_neg(),
        }
    }

    pub fn clause(lits: &[Lit]) -> Table {
        let value = |lit: &Lit, word| {
            Table::word(lit.var(), word) ^ u64::from(lit.is_negative()).wrapping_neg()
        };
        Table(std::array::from_fn(|word| lits.iter().fold(0, |any, lit| any | value(lit, word))))
    }

    pub fn all<'a>(clauses: impl IntoIterator<Item = &'a [Lit]>) -> Table {
        clauses.into_iter().map(Table::clause).fold(Table::TRUE, Table::and)
    }

    pub fn outputs(interpolants: &Interpolants) -> Vec<Table> {
        let mut tables = vec![Table::FALSE; interpolants.outputs().len()];
        for word in 0..Table::FALSE.0.len() {
            let values = interpolants
                .aig()
                .simulate(|input| Table::word(interpolants.variables()[input], word));
            for (table, &output) in tables.iter_mut().zip(interpolants.outputs()) {
                table.0[word] = values.word(output);
            }
        }
        tables
    }

    pub fn and(self, other: Table) -> Table {
        Table(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }

    pub fn implies(self, other: Table) -> bool {
        self.and(other) == self
    }
}

pub fn load(formula: &Formula, engine: drupe_solver::Options) -> Interpolator {
    let mut solver = Interpolator::with_options(engine);
    formula.iter().for_each(|(colour, lits)| solver.add_lits(colour, lits).unwrap());
    solver.reserve_groups(formula.groups());
    solver
}

pub fn refute(formula: &Formula, options: &Options) -> Core {
    let mut solver = load(formula, options.engine.clone());
    assert!(matches!(solver.solve(), Outcome::Unsat(_)));
    solver.into_core(options, &mut Budget::unlimited()).unwrap()
}

pub fn interpolate(formula: &Formula, options: &Options) -> Interpolants {
    drupe_itp::interpolate(refute(formula, options), options, &mut Budget::unlimited(), &mut |_| {})
        .unwrap()
}

pub fn formula(groups: &[&[&[i32]]]) -> Formula {
    let mut formula = Formula::new();
    for (clauses, colour) in groups.iter().zip(1..) {
        formula.reserve_groups(colour);
        clauses.iter().for_each(|clause| formula.push(Colour(colour), &lits(clause)));
    }
    formula
}

/// One pigeon more than holes, with each hole's clauses in group 2.
pub fn pigeons(holes: i32) -> Formula {
    let (mut formula, sits) = (Formula::new(), |pigeon, hole| 1 + pigeon * holes + hole);
    for pigeon in 0..=holes {
        formula.push(Colour::A, &lits(&(0..holes).map(|it| sits(pigeon, it)).collect::<Vec<_>>()));
        for (other, hole) in (0..pigeon).flat_map(|it| (0..holes).map(move |hole| (it, hole))) {
            formula.push(Colour::B, &lits(&[-sits(pigeon, hole), -sits(other, hole)]));
        }
    }
    formula
}

pub fn lits(numbers: &[i32]) -> Vec<Lit> {
    numbers.iter().map(|&number| Lit::from_dimacs(number).unwrap()).collect()
}

/// The tree that a sequence is.
pub fn path(groups: u32) -> Vec<(u32, u32)> {
    (1..groups).map(|group| (group, group + 1)).collect()
}

/// Whether these are tree interpolants, by the definition.
pub fn are_valid(formula: &Formula, edges: &[(u32, u32)], interpolants: &Interpolants) -> bool {
    let parent = |group: u32| edges.iter().find(|edge| edge.0 == group).map(|edge| edge.1);
    let children: Vec<u32> =
        (1..=formula.groups()).filter(|&group| parent(group).is_some()).collect();
    let tables = Table::outputs(interpolants);
    let table =
        |group| children.binary_search(&group).map_or(Table::FALSE, |output| tables[output]);
    let follows = |group: u32| {
        let own = Table::all(
            formula.iter().filter(|clause| clause.0.0.max(1) == group).map(|clause| clause.1),
        );
        let below = edges.iter().filter(|edge| edge.1 == group).map(|edge| table(edge.0));
        below.fold(own, Table::and).implies(table(group))
    };
    let reads_shared = |(&group, &output)| {
        let inside = |colour: Colour| {
            std::iter::successors(Some(colour.0.max(1)), |&g| parent(g)).any(|g| g == group)
        };
        let occurs = |var, side| {
            formula.iter().any(|(colour, lits)| {
                inside(colour) == side && lits.iter().any(|lit| lit.var() == var)
            })
        };
        let mut read = interpolants
            .aig()
            .support(&[output])
            .into_iter()
            .map(|input| interpolants.variables()[input]);
        read.all(|var| occurs(var, true) && occurs(var, false))
    };
    tables.len() == children.len()
        && (1..=formula.groups()).all(follows)
        && children.iter().zip(interpolants.outputs()).all(reads_shared)
}
