//! A propagator: how few queens can guard every square of a chessboard?
//!
//! That each square is guarded is one clause. That there are at most `k` queens would be a clause for
//! every `k + 1` squares, so a propagator counts the queens instead, and writes only those clauses
//! that the solver asks for.

use drupe::solver::{Error, Outcome, Propagator, Query, Search};
use drupe::{Budget, Lit, Solver};

const SIDE: usize = 7;

/// At most `limit` of the squares have a queen.
struct AtMost {
    limit: usize,
    squares: Vec<Lit>,
    /// The squares that have one, oldest first.
    queens: Vec<Lit>,
    /// How many there were when each level was opened.
    queens_at_level: Vec<usize>,
}

impl Propagator for AtMost {
    // These three follow the solver's assignment.
    fn assign(&mut self, lits: &[Lit], _: &Search<'_>) {
        self.queens.extend(lits.iter().filter(|lit| !lit.is_negative()));
    }

    fn new_level(&mut self) {
        self.queens_at_level.push(self.queens.len());
    }

    fn backtrack(&mut self, level: u32) {
        self.queens.truncate(self.queens_at_level[level as usize]);
        self.queens_at_level.truncate(level as usize);
    }

    // Once the limit is reached, all other squares must be empty. If one is not, that is a conflict.
    fn propagate(&mut self, search: &mut Search<'_>) {
        if let Some(allowed) = self.queens.get(..self.limit) {
            for &square in self.squares.iter().filter(|square| !allowed.contains(square)) {
                search.imply(!square);
            }
        }
    }

    // Why is a square empty? Either it is, or one of the first queens is gone.
    fn explain(&mut self, empty: Lit, search: &mut Search<'_>) {
        let mut reason: Vec<Lit> = self.queens[..self.limit].iter().map(|&queen| !queen).collect();
        reason.push(empty);
        search.add_clause(&reason).forgettable(true);
    }

    fn check_model(&mut self, _: &[Lit], _: &mut Search<'_>) -> bool {
        self.queens.len() <= self.limit
    }
}

fn guards(queen: usize, square: usize) -> bool {
    let (rows, columns) =
        ((queen / SIDE).abs_diff(square / SIDE), (queen % SIDE).abs_diff(square % SIDE));
    rows == 0 || columns == 0 || rows == columns
}

/// Whether each square has a queen, if `limit` queens are enough.
fn place(limit: usize) -> Result<Option<Vec<bool>>, Error> {
    let mut solver = Solver::new();
    let squares: Vec<Lit> = (0..SIDE * SIDE).map(|_| solver.new_lit()).collect();
    for (square, lit) in squares.iter().enumerate() {
        let guardians = (0..squares.len()).filter(|&queen| guards(queen, square));
        solver.add_clause(guardians.map(|queen| squares[queen]))?;
        solver.observe(lit.var())?;
    }
    let mut at_most = AtMost { limit, squares, queens: Vec::new(), queens_at_level: Vec::new() };
    let mut budget = Budget::unlimited();
    Ok(match solver.solve_with_propagator(&Query::new(), &mut at_most, &mut budget)? {
        Outcome::Sat(model) => Some(at_most.squares.iter().map(|&it| model.is_true(it)).collect()),
        _ => None,
    })
}

fn main() -> Result<(), Error> {
    for limit in 1.. {
        let Some(board) = place(limit)? else {
            println!("{limit}: too few");
            continue;
        };
        println!("{limit}: enough");
        for row in board.chunks(SIDE) {
            println!("{}", row.iter().map(|&it| if it { " Q" } else { " ." }).collect::<String>());
        }
        break;
    }
    Ok(())
}

#[test]
fn four_queens_guard_the_board_and_three_do_not() {
    assert_eq!(place(3), Ok(None));
    let board = place(4).unwrap().unwrap();
    let queens: Vec<usize> = (0..board.len()).filter(|&square| board[square]).collect();
    assert_eq!(queens.len(), 4);
    assert!((0..board.len()).all(|square| queens.iter().any(|&queen| guards(queen, square))));
}
