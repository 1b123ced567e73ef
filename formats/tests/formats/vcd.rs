use drupe_formats::{aiger, vcd};

use crate::file;

fn waveform(model: &str, witness: &str) -> String {
    let (model, _) = aiger::read(file(model)).unwrap();
    let witness = aiger::read_witness(file(witness), &model).unwrap();
    let mut text = Vec::new();
    vcd::write(&mut text, &model, &witness).unwrap();
    String::from_utf8(text).unwrap()
}

/// Each variable, with its scopes before it.
fn declared(text: &str) -> Vec<String> {
    let (mut scopes, mut found) = (Vec::new(), Vec::new());
    for line in text.lines() {
        match &line.split(' ').collect::<Vec<_>>()[..] {
            ["$scope", _, name, _] => scopes.push(*name),
            ["$upscope", _] => assert!(scopes.pop().is_some()),
            ["$var", _, _, _, name @ .., _] => {
                found.push(format!("{}.{}", scopes.join("."), name.concat()))
            }
            _ => {}
        }
    }
    assert!(scopes.is_empty());
    found
}

#[test]
fn bits_join_into_vectors_and_only_changes_are_written() {
    let counter = "aag 4 1 2 0 1 1\n2\n4 5\n6 4\n8\n8 6 2\ni0 go $end\nl0 n[0]\nl1 n[1]\n";
    let text = waveform(counter, "1\nb0\n00\n0\n0\n1\n.\n");
    assert_eq!(
        declared(&text),
        ["model.go", "model.n[1:0]", "check.step", "check.clock", "check.bad.b0"]
    );
    let changes = "#0 0A b00 B b0 C 1D 0E #5 0D #10 b01 B b1 C 1D #15 0D #20 1A b10 B b10 C 1D 1E #25 0D #30 ";
    assert!(text.replace('\n', " ").ends_with(changes), "{text}");
}

#[test]
fn names_are_read_as_yosys_writes_them() {
    let model = "aag 7 4 3 0 0 1\n2\n4\n6\n8\n10 10\n12 12\n14 1\n14\n\
                 i0 clk\ni1 $auto$7\ni2 init:core.x[2]\nl0 core.x[2]\nl1 !core.x[0] !flag\n";
    let text = waveform(model, "1\nb0\n000\n0010\n0000\n.\n");
    let expected = ["model.clk", "model.flag", "model.core.x[2:0]", "check.step", "check.bad.b0"];
    assert_eq!(declared(&text), expected);
    let changes = "#0 1A 1B b1x1 C b0 D 0E #5 0A #10 1A b0x1 C b1 D 1E #15 0A #20 ";
    assert!(text.replace('\n', " ").ends_with(changes), "{text}");
}

#[test]
fn a_clock_that_the_logic_reads_keeps_its_values_and_far_bits_stay_apart() {
    let model = "aag 3 3 0 0 0 1\n2\n4\n6\n3\ni0 clk\ni1 x[0]\ni2 x[4294967295]\n";
    let text = waveform(model, "1\nb0\n\n000\n.\n");
    assert_eq!(declared(&text).len(), 6);
    assert!(text.contains("#0\n0A\n") && text.contains("[4294967295:4294967295]"), "{text}");
}

#[test]
fn signals_with_other_names_get_other_identifiers() {
    let names =
        ["größe", "grüße", "a\u{1}b", "a_b", "a$b", "a..b", "n[0]", "n[0]", "n", "v$[0]", "v_[1]"];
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
    assert!(
        text.is_ascii() && identifiers.len() == names.len() + ["step", "clock"].len(),
        "{text}"
    );
}
