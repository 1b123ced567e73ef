//! Drupe with the real tools around it. A test is skipped if its tool is not on the path, unless
//! `DRUPE_REQUIRE_TOOLS` is set.
//!
//! `rate`, Yosys and ABC judge drupe's evidence. Each is also given damaged evidence, which it must
//! refuse, so that a judge who accepts everything fails the test.

mod abc;
mod circuits;
mod flows;
mod names;
mod netlist;
mod rate;
#[cfg(unix)]
mod sby;
mod yosys;

use std::io::Write;
use std::path::PathBuf;

/// The first of these programs that is on the path.
pub fn tool(names: &[&str], test: &str) -> Option<PathBuf> {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let find =
        |name| std::env::split_paths(&path).map(|dir| dir.join(name)).find(|it| it.is_file());
    let found = names.iter().find_map(find);
    if found.is_none() {
        assert!(std::env::var_os("DRUPE_REQUIRE_TOOLS").is_none(), "{test} needs {}", names[0]);
        // The test runner would hide what `eprintln!` prints.
        let _ = writeln!(std::io::stderr(), "skipped {test}: {} is not on the path", names[0]);
    }
    found
}
