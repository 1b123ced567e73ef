//! Yosys's simulator judges drupe's witnesses, on the Verilog that the model came from.

use std::path::Path;

use super::tool;
use crate::support::{Folder, finish};

/// A lock that opens only for three right keys in a row. The second is `secret`, which starts free.
const LOCK: &str = "
module lock(input clk, input [3:0] key);
  reg [1:0] stage = 0;
  reg [3:0] secret;
  reg armed = 1;
  wire [3:0] wanted = stage == 0 ? 4'd3 : stage == 1 ? secret : 4'd13;
  always @(posedge clk) begin
    stage <= key == wanted && secret[1:0] == 2'b10 ? stage + 1 : 0;
    secret <= {secret[2], secret[3], secret[1:0]};
    armed <= armed && key != 0;
  end
  always @* assume (key != 4'd6);
  always @* assert (!(armed && stage == 3));
endmodule
";
/// The same with its keys in a memory, one of which is free at first. `SIZE` is its number of words.
const STORED_LOCK: &str = "
module lock(input clk, input [3:0] key, input [11:0] at);
  reg [3:0] keys [0:SIZE-1];
  reg [1:0] stage = 0;
  always @(posedge clk) begin
    if (stage == 0) keys[at] <= key;
    stage <= stage == 0 || keys[at] == 4'd9 + stage ? stage + 1 : 0;
  end
  always @* assume (at < SIZE && key != 4'd11);
  always @* assert (stage != 3);
endmodule
";
const READ: &str = "read_verilog -formal lock.v; prep -top lock";
const ENGINES: [&str; 4] = ["bmc", "pdr", "avy", "sim"];

fn run(yosys: &Path, folder: &Folder, script: &str) -> String {
    let mut command = folder.command(yosys, "-p");
    command.arg(format!("{READ}; {script}"));
    finish(command, b"").expect(0).out
}

/// Whether the simulation keeps the assumption until it breaks the assertion.
fn breaks_the_assertion(yosys: &Path, folder: &Folder, witness: &str) -> bool {
    let log = run(yosys, folder, &format!("sim -clock clk -scope lock -r {witness}"));
    let mut failures = log.lines().filter(|line| line.ends_with("failed."));
    failures.next().is_some_and(|line| line.contains("Assert"))
}

/// The witness with one bit flipped.
fn flipped(witness: &str, line: usize, column: usize) -> String {
    let mut lines: Vec<Vec<u8>> = witness.split_inclusive('\n').map(Vec::from).collect();
    lines[line][column] ^= b'0' ^ b'1';
    String::from_utf8(lines.concat()).unwrap()
}

#[test]
fn yosys_replays_aiger_witnesses() {
    let Some(yosys) = tool(&["yosys"], "the outside check of AIGER witnesses") else { return };
    let folder = Folder::with(&[("lock.v", LOCK)]);
    let to_gates = "dffunmap; techmap; opt_clean; aigmap; opt_clean";
    run(&yosys, &folder, &format!("{to_gates}; write_aiger -zinit -map lock.aim lock.aig"));
    for engine in ENGINES {
        folder.drupe(&format!("mc lock.aig --engine {engine} --witness w.aiw"), 10);
        assert!(breaks_the_assertion(&yosys, &folder, "w.aiw -map lock.aim"), "{engine}");
    }
    // The last row is the bad step, and the one before holds the last key.
    let witness = folder.text("w.aiw");
    folder.write("wrong.aiw", flipped(&witness, witness.lines().count() - 3, 2));
    assert!(!breaks_the_assertion(&yosys, &folder, "wrong.aiw -map lock.aim"));
}

#[test]
fn yosys_replays_btor2_witnesses() {
    let Some(yosys) = tool(&["yosys"], "the outside check of BTOR2 witnesses") else { return };
    let folder = Folder::with(&[("lock.v", LOCK)]);
    run(&yosys, &folder, "dffunmap; write_btor lock.btor2");
    for engine in ENGINES {
        folder.drupe(&format!("mc lock.btor2 --engine {engine} --witness w.wit"), 10);
        assert!(breaks_the_assertion(&yosys, &folder, "w.wit"), "{engine}");
    }
    let witness = folder.text("w.wit");
    let lines_of = |name: &str| -> Vec<usize> {
        let lines = witness.lines().enumerate();
        lines.filter(|(_, line)| line.contains(name)).map(|(number, _)| number).collect()
    };
    let keys = lines_of("key@");
    for line in [keys[keys.len() - 2], lines_of("secret#")[0]] {
        // An entry is a one-digit index, a space and four bits.
        folder.write("wrong.wit", flipped(&witness, line, 5));
        assert!(!breaks_the_assertion(&yosys, &folder, "wrong.wit"), "line {line}");
    }
}

#[test]
fn yosys_replays_witnesses_with_memories() {
    let Some(yosys) = tool(&["yosys"], "the outside check of memories") else { return };
    for size in ["8", "4096"] {
        let folder = Folder::with(&[("lock.v", &STORED_LOCK.replace("SIZE", size))]);
        run(&yosys, &folder, "dffunmap; write_btor lock.btor2");
        folder.drupe("mc lock.btor2 --shortest --witness w.wit", 10);
        assert!(breaks_the_assertion(&yosys, &folder, "w.wit"), "{size}");
        folder.write("wrong.wit", folder.text("w.wit").replace("] 1011 keys#0", "] 1111 keys#0"));
        assert!(!breaks_the_assertion(&yosys, &folder, "wrong.wit"), "{size}");
    }
}
