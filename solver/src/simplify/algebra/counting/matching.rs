//! Looks for demands that their supplies cannot meet: a violation of Hall's condition.
//!
//! Each demand is given as many of its literals as it needs, along augmenting paths. When no path is
//! left, the demands that the search has reached need more than all their supplies can give.

use super::{Bound, Link};

/// Demands that together need more than the supplies that hold all their literals.
pub struct Shortage {
    /// Each supply's capacity and its links, in an order that keeps few demands half served.
    pub supplies: Vec<(usize, Vec<Link>)>,
}

struct Matching<'a> {
    links: &'a [Link],
    supplies: &'a [Bound],
    /// The links of each demand.
    of_demand: Vec<Vec<usize>>,
    /// The links in use, of each supply.
    served: Vec<Vec<usize>>,
    is_used: Vec<bool>,
    /// For each demand and each supply: the last search that reached it, and by which link.
    demand_reached: Vec<(usize, Option<usize>)>,
    supply_reached: Vec<(usize, usize)>,
    search: usize,
}

/// Gives up when `ticks` passes `limit`.
pub fn find_shortage(
    (demands, supplies): (&[Bound], &[Bound]),
    links: &[Link],
    ticks: &mut u64,
    limit: u64,
) -> Option<Shortage> {
    let mut of_demand = vec![Vec::new(); demands.len()];
    links.iter().enumerate().for_each(|(index, link)| of_demand[link.demand].push(index));
    let mut matching = Matching {
        links,
        supplies,
        of_demand,
        served: vec![Vec::new(); supplies.len()],
        is_used: vec![false; links.len()],
        demand_reached: vec![(0, None); demands.len()],
        supply_reached: vec![(0, 0); supplies.len()],
        search: 0,
    };
    let units =
        demands.iter().enumerate().flat_map(|(index, it)| std::iter::repeat_n(index, it.count));
    for demand in units {
        if *ticks > limit {
            break;
        }
        match matching.find_path(demand, ticks) {
            Ok(last_link) => matching.augment(last_link),
            Err(reached) => return Some(matching.shortage(&reached)),
        }
    }
    None
}

impl Matching<'_> {
    /// The last link of a path to a supply with room, or else the demands that were reached.
    fn find_path(&mut self, start: usize, ticks: &mut u64) -> Result<usize, Vec<usize>> {
        self.search += 1;
        self.demand_reached[start] = (self.search, None);
        let (mut reached, mut next) = (vec![start], 0);
        while let Some(&demand) = reached.get(next) {
            next += 1;
            *ticks += self.of_demand[demand].len() as u64;
            for &link in self.of_demand[demand].iter().filter(|&&link| !self.is_used[link]) {
                let Some(supply) = self.links[link].supply else { return Ok(link) };
                if self.served[supply].len() < self.supplies[supply].count {
                    return Ok(link);
                }
                if self.supply_reached[supply].0 == self.search {
                    continue;
                }
                self.supply_reached[supply] = (self.search, link);
                for &rival in &self.served[supply] {
                    let other = self.links[rival].demand;
                    if self.demand_reached[other].0 != self.search {
                        self.demand_reached[other] = (self.search, Some(rival));
                        reached.push(other);
                    }
                }
            }
        }
        Err(reached)
    }

    /// Each demand on the path takes a new link, and leaves its old one's place to the one before.
    fn augment(&mut self, mut link: usize) {
        loop {
            self.is_used[link] = true;
            if let Some(supply) = self.links[link].supply {
                self.served[supply].push(link);
            }
            let Some(old) = self.demand_reached[self.links[link].demand].1 else { return };
            let supply = self.links[old].supply.expect("a demand is reached through a supply");
            self.is_used[old] = false;
            self.served[supply].retain(|&other| other != old);
            link = self.supply_reached[supply].1;
        }
    }

    fn shortage(&self, demands: &[usize]) -> Shortage {
        let mut places = vec![None; self.supplies.len()];
        let mut supplies: Vec<(usize, Vec<Link>)> = Vec::new();
        for &link in demands.iter().flat_map(|&demand| &self.of_demand[demand]) {
            let link = self.links[link];
            // A link to a supply that was not reached is in use. It counts as a supply of one.
            match link.supply.filter(|&supply| self.supply_reached[supply].0 == self.search) {
                None => supplies.push((1, vec![link])),
                Some(supply) => {
                    let place = *places[supply].get_or_insert_with(|| {
                        supplies.push((self.supplies[supply].count, Vec::new()));
                        supplies.len() - 1
                    });
                    supplies[place].1.push(link);
                }
            }
        }
        Shortage { supplies }
    }
}
