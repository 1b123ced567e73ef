//! The two dialects of `get-interpolants`.

use super::statement::Item;
use crate::Error;

/// The groups of a `get-interpolants`, children before their parent. The last one is the root,
/// which gets no interpolant, and which the assertions in no group join.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cuts {
    /// The names in each group.
    pub groups: Vec<Vec<String>>,
    /// For each group, the first of its subtree.
    pub starts: Vec<usize>,
}

impl Cuts {
    pub(super) fn parse(command: Item<'_>, arguments: &[Item<'_>]) -> Result<Cuts, Error> {
        let is_bitwuzlas =
            arguments.iter().all(|&item| item.as_list().is_some() && conjuncts(item).is_none());
        let cuts =
            if is_bitwuzlas { Cuts::of_lists(arguments)? } else { Cuts::of_tree(arguments)? };
        if cuts.groups.len() < 2 {
            return Err(command.error("an interpolant needs two groups"));
        }
        Ok(cuts)
    }

    /// Bitwuzla's: each list is a group, and the root has no name.
    fn of_lists(lists: &[Item<'_>]) -> Result<Cuts, Error> {
        let groups = lists.iter().map(|list| names(&list.list("a list of names")?));
        let groups: Vec<_> = groups.chain([Ok(Vec::new())]).collect::<Result<_, _>>()?;
        Ok(Cuts { starts: vec![0; groups.len()], groups })
    }

    /// SMTInterpol's: a group is the parent of all that precedes it within its parentheses.
    fn of_tree(arguments: &[Item<'_>]) -> Result<Cuts, Error> {
        let mut cuts = Cuts::default();
        // Each open list has the start of its subtree, and the items that are still to come.
        let mut open = vec![(0, Vec::from(arguments).into_iter())];
        while let Some((start, items)) = open.last_mut() {
            let Some(item) = items.next() else {
                open.pop();
                continue;
            };
            let group = match (conjuncts(item), item.as_list()) {
                (Some(conjuncts), _) => conjuncts,
                (None, None) => vec![item],
                (None, Some(subtree)) if subtree.is_empty() || items.len() == 0 => {
                    return Err(
                        item.error("a subtree needs a name inside, and its parent after it")
                    );
                }
                (None, Some(subtree)) => {
                    open.push((cuts.groups.len(), subtree.into_iter()));
                    continue;
                }
            };
            cuts.groups.push(names(&group)?);
            cuts.starts.push(*start);
        }
        Ok(cuts)
    }
}

/// The operands, if the item is `(and ...)`.
fn conjuncts(item: Item<'_>) -> Option<Vec<Item<'_>>> {
    let mut items = item.as_list()?;
    (items.first()?.word() == Some("and")).then(|| items.split_off(1))
}

pub(super) fn names(items: &[Item<'_>]) -> Result<Vec<String>, Error> {
    items.iter().map(|item| item.symbol().map(str::to_owned)).collect()
}
