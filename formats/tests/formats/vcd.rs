use drupe_formats::{aiger, vcd};

use crate::file;

#[test]
fn bits_join_into_vectors_and_only_changes_are_written() {
    let counter = "aag 4 1 2 0 1 1\n2\n4 5\n6 4\n8\n8 6 2\ni0 go $end\nl0 n[0]\nl1 n[1] alias\n";
    let (model, _) = aiger::read(file(counter)).unwrap();
    let witness = aiger::read_witness(file("1\nb0\n00\n0\n0\n1\n.\n"), &model).unwrap();
    let mut text = Vec::new();
    vcd::write(&mut text, &model, &witness).unwrap();
    let text = String::from_utf8(text).unwrap();
    let wires: Vec<_> = text.lines().filter(|line| line.starts_with("$var")).collect();
    let expected =
        ["$var wire 1 A go__end $end", "$var wire 2 B n [1:0] $end", "$var wire 1 C b0 $end"];
    assert_eq!(wires, expected);
    assert!(text.ends_with("#0\n0A\nb00 B\n0C\n#1\nb01 B\n#2\n1A\nb10 B\n1C\n#3\n"), "{text}");
}

#[test]
fn signals_with_other_names_get_other_identifiers() {
    let names =
        ["größe", "grüße", "a b", "a_b", "a$b", "i6", "", "n[0]", "n[0]", "n", "v$[0]", "v_[1]"];
    let mut model = drupe_mc::Model::new();
    for (index, name) in names.into_iter().enumerate() {
        model.add_input();
        model.inputs[index].name = Some(name.to_owned());
    }
    let mut text = Vec::new();
    vcd::write(&mut text, &model, &drupe_mc::Witness::default()).unwrap();
    let text = String::from_utf8(text).unwrap();
    let wires = text.lines().filter(|line| line.starts_with("$var"));
    let identifiers: std::collections::BTreeSet<_> =
        wires.map(|line| line.split(' ').nth(4)).collect();
    assert!(text.is_ascii() && identifiers.len() == names.len(), "{text}");
}
