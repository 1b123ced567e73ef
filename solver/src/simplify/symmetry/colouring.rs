//! Colour refinement: telling literals apart by their clauses, and by the colours of those.
//!
//! A symmetry can only map a literal to one of the same colour. Colours are hashes that do not
//! depend on any numbering, so two colourings that a symmetry relates have the same hashes.

use rustc_hash::FxHashMap;

use crate::Lit;
use crate::job::DetachedJob;
use crate::store::ByLit;

/// The arena's bytes that a pass over it reads in the time of a cache miss.
const BYTES_PER_TICK: usize = 32;

/// What one pass over all clauses costs.
pub(super) fn scan_ticks(job: &DetachedJob) -> u64 {
    (job.cdcl.arena().bytes() / BYTES_PER_TICK + job.cdcl.trail().variables()) as u64
}

pub(super) fn mix(number: u64) -> u64 {
    let number = (number ^ number >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (number ^ number >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9).wrapping_add(1)
}

#[derive(Clone)]
pub(super) struct Colouring {
    colours: ByLit<u64>,
    /// How many literals had each colour after the last round.
    sizes: FxHashMap<u64, u32>,
}

impl Colouring {
    pub fn new(variables: usize, colour: impl Fn(Lit) -> u64) -> Colouring {
        let mut colours = ByLit::new(variables, 0);
        colours.lits().for_each(|lit| colours[lit] = colour(lit));
        Colouring { colours, sizes: FxHashMap::default() }
    }

    pub fn of(&self, lit: Lit) -> u64 {
        self.colours[lit]
    }

    pub fn variables(&self) -> usize {
        self.colours.variables()
    }

    pub fn lits(&self) -> impl Iterator<Item = Lit> + use<> {
        self.colours.lits()
    }

    /// How many literals have this one's colour.
    pub fn class_size(&self, lit: Lit) -> u32 {
        self.sizes[&self.colours[lit]]
    }

    /// Whether a symmetry may map this colouring to the other.
    pub fn is_like(&self, other: &Colouring) -> bool {
        self.sizes == other.sizes
    }

    /// The refined colouring in which this literal has a colour of its own.
    pub fn singling_out(&self, lit: Lit, job: &mut DetachedJob, limit: u64) -> Option<Colouring> {
        let mut colouring = self.clone();
        colouring.colours[lit] = mix(!self.colours[lit]);
        colouring.refined(job, limit, |_| true)
    }

    /// Splits classes until none splits. It gives up at the tick limit, or once `is_of_use` fails.
    pub fn refined(
        mut self,
        job: &mut DetachedJob,
        limit: u64,
        is_of_use: impl Fn(&Colouring) -> bool,
    ) -> Option<Colouring> {
        while job.goes_on_until(limit) {
            let classes = self.sizes.len();
            self.split(job);
            if !is_of_use(&self) {
                break;
            } else if self.sizes.len() <= classes {
                return Some(self);
            }
        }
        None
    }

    /// Mixes into each colour those of the literal's negation and of its clauses.
    fn split(&mut self, job: &mut DetachedJob) {
        let (arena, old) = (job.cdcl.arena(), &self.colours);
        let mut new = ByLit::new(old.variables(), 0_u64);
        for clause in arena.irredundant() {
            let lits = &arena[clause];
            let colour = mix(lits.iter().fold(0, |sum, &lit| old[lit].wrapping_add(sum)));
            lits.iter().for_each(|&lit| new[lit] = new[lit].wrapping_add(colour));
        }
        self.sizes.clear();
        for lit in old.lits() {
            new[lit] = mix(new[lit] ^ mix(old[lit] ^ mix(old[!lit])));
            *self.sizes.entry(new[lit]).or_insert(0) += 1;
        }
        self.colours = new;
        job.cdcl.spend(scan_ticks(job));
    }
}
