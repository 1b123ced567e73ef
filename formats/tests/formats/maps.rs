use drupe_formats::design::{Design, PropertyId};
use drupe_mc::Witness;
use serde_json::{Value, json};

use crate::file;

/// Three inputs, two latches, an output and two properties.
const MODEL: &str = "aag 6 3 2 1 1 2\n2\n4\n6\n8 4\n10 8\n8\n10\n12\n12 8 10\n";
const AIM: &str = "input 0 0 clk\ninput 1 0 d\ninit 2 1 q\nlatch 0 0 q\nlatch 0 0 sub.r\ninvlatch 1 1 q\n\
                   output 0 0 out\nwire 12 0 both\nwire 13 0 $auto$1\nninitff 2\n";

fn ywa() -> Value {
    let bit = |input: u32, name: &str, offset: u32| json!({"input": input, "path": [name], "offset": offset});
    json!({
        "version": "Yosys Witness Aiger map", "input_count": 3, "latch_count": 2,
        "clocks": [{"path": ["\\clk"], "edge": "posedge", "input": 0, "offset": 0}],
        "inputs": [bit(0, "\\clk", 0), bit(1, "\\d", 0)], "inits": [bit(2, "\\q", 1)],
        "asserts": [["\\sub", "\\say \"no\""], ["$assert$top.sv:27$9"]],
    })
}

fn mapped(map: &str) -> Result<Design, String> {
    let mut design = Design::read(file(MODEL)).unwrap();
    design.read_map(file(map)).map(|()| design).map_err(|error| error.to_string())
}

#[test]
fn an_aim_file_names_signals_however_it_was_saved() {
    for text in [AIM.to_owned(), format!("\u{feff}\r\n{}", AIM.replace('\n', " \r\n\r\n"))] {
        let model = mapped(&text).unwrap().model;
        let inputs = model.inputs.iter().map(|input| &input.name);
        let names = inputs.chain(model.latches.iter().map(|latch| &latch.name));
        let names: Vec<_> =
            names.chain(model.outputs.iter().map(|it| &it.name)).flatten().collect();
        assert_eq!(names, ["clk", "d", "init:q[1]", "q[0] sub.r[0]", "!q[1]", "out", "both[0]"]);
    }
}

#[test]
fn a_ywa_file_names_properties_and_allows_a_witness_for_yosys() {
    let design = mapped(&ywa().to_string()).unwrap();
    assert_eq!(design.find("sub.say \"no\""), [PropertyId::Bad(0)]);
    assert_eq!(design.find("top.sv:27"), [PropertyId::Bad(1)]);
    let inputs = vec![vec![false, true, true], vec![false, false, true]];
    let mut text = Vec::new();
    design
        .write_yosys_witness(
            &mut text,
            &Witness { inputs, initial: vec![false; 2], properties: vec![0] },
        )
        .unwrap();
    let trace: Value = serde_json::from_slice(&text).unwrap();
    assert_eq!(trace["steps"], json!([{"bits": "110"}, {"bits": "?00"}]));
    assert_eq!(
        trace["signals"][2],
        json!({"path": ["\\q"], "offset": 1, "width": 1, "init_only": true})
    );
    assert!(design.write_yosys_witness(Vec::new(), &Witness::default()).is_err());
}

#[test]
fn a_map_that_does_not_fit_is_refused_with_its_cause() {
    let with = |field: &str, value: Value| {
        let mut map = ywa();
        map[field] = value;
        map.to_string()
    };
    for (map, cause) in [
        ("input 0 0 a\nlatch 2 0 b\n".to_owned(), ":2: the model has no latch 2"),
        ("wire 14 0 a\n".to_owned(), ":1: the model has no wire 14"),
        ("input x 0 a\n".to_owned(), ":1: expected a line like"),
        ("\n".to_owned(), "the map is empty"),
        (MODEL.to_owned(), ":1: expected a line like"),
        ("\n{\n\"a\": oops}".to_owned(), ":3: the map is not JSON"),
        (with("version", json!("Yosys Witness BTOR map")), "`version`"),
        (with("input_count", json!(4)), "another model"),
        (
            with("seqs", json!([{"input": 3, "path": ["\\a"], "offset": 0}])),
            "entry 0 of its `seqs`",
        ),
        (with("asserts", json!([["a"], ["b"], ["c"]])), "more properties"),
    ] {
        let error = mapped(&map).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
}
