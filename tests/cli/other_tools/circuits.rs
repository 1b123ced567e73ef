//! Yosys and ABC read each form of a circuit, under its names, as the same function.

use super::tool;
use crate::support::{Folder, finish};

/// The sum of `x` and `y` is below 3 on the one side, and above 4 on the other.
const SIDES: &str = "
module on(input [1:0] x, y, slack, input \\begin , g9, output out);
  assign out = {2'b0, x} + y + slack == 2 && \\begin ^ g9;
endmodule
module off(input [1:0] y, x, input \\begin , g9, spare, output out);
  assign out = {1'b0, x} + y > 3'd4 + spare || \\begin == g9;
endmodule
";

#[test]
fn yosys_and_abc_read_verilog_and_blif() {
    let test = "the outside readers of circuits";
    let Some(yosys) = tool(&["yosys"], test) else { return };
    let Some(abc) = tool(&["abc", "yosys-abc", "berkeley-abc"], test) else { return };
    let folder = Folder::with(&[("sides.v", SIDES)]);
    let run = |program, flags, script: &str| {
        let mut command = folder.command(program, flags);
        command.arg(script);
        finish(command, b"").expect(0).out
    };
    let to_aiger = |read: &str, name: &str| {
        let script =
            format!("{read}; proc; techmap; aigmap; opt_clean; write_aiger -symbols {name}");
        run(&yosys, "-q -p", &script);
    };
    for side in ["on", "off"] {
        to_aiger(&format!("read_verilog sides.v; hierarchy -top {side}"), &format!("{side}.aig"));
    }
    for name in ["i.aig", "i.v", "i.blif"] {
        folder.drupe(&format!("itp on.aig off.aig -o {name}"), 0);
    }
    for read in ["read_verilog i.v", "read_blif i.blif"] {
        to_aiger(read, "yosys.aig");
        folder.drupe("check on.aig off.aig yosys.aig", 0);
        folder.drupe("check off.aig on.aig yosys.aig", 1);
    }
    folder.drupe("itp off.aig on.aig -o wrong.aig", 0);
    for name in ["i.v", "i.blif"] {
        assert!(
            run(&abc, "-s -c", &format!("cec i.aig {name}")).contains("are equivalent"),
            "{name}"
        );
        assert!(run(&abc, "-s -c", &format!("cec wrong.aig {name}")).contains("NOT EQUIVALENT"));
    }
}
