use drupe_formats::interpolants::read_tree;
use drupe_itp::Tree;

use crate::{assert_refused, file, resaved};

#[test]
fn the_way_a_tree_was_saved_does_not_matter() {
    let expected = format!("{:?}", Tree::new(&[(1, 3), (2, 3)]).unwrap());
    let typed = ["1,3\n2, 3\n", "1;3\n;\n2;3\n", "1 3 # left\n2 3 c right\n"].map(str::to_owned);
    for text in resaved("# a tree\n1 3\n2 3\n").into_iter().chain(typed) {
        assert_eq!(format!("{:?}", read_tree(file(&text)).unwrap()), expected, "{text:?}");
    }
    assert_refused(read_tree(file("1 3\n2 3 4\n")), "f:2", "expected a group and its parent");
}
