//! Runs each `console` block of the manual, and compares what it prints.
#![cfg(unix)]

use std::path::Path;
use std::process::Command;

use crate::other_tools::tool;
use crate::support::{DRUPE, Run};

/// A block is `$ command` and its output, in which a line `...` stands for any lines.
fn check_blocks(page: &str) {
    let blocks: Vec<&str> =
        page.split("```console\n$ ").skip(1).filter_map(|rest| rest.split("```").next()).collect();
    assert!(!blocks.is_empty());
    let path = format!(
        "{}:{}",
        Path::new(DRUPE).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    for (script, shown) in blocks.iter().map(|block| block.split_once('\n').unwrap()) {
        let mut shell = Command::new("sh");
        shell.args(["-c", script]).current_dir(env!("CARGO_MANIFEST_DIR")).env("PATH", &path);
        let run = Run::from(shell.output().unwrap());
        let mut rest = &*run.out;
        for part in shown.split("...\n") {
            rest = rest
                .split_once(part)
                .unwrap_or_else(|| panic!("{script} lacks\n{part}in\n{}{}", run.out, run.err))
                .1;
        }
        assert!(rest.is_empty() || shown.ends_with("...\n"), "{script} also prints {rest}");
    }
}

#[test]
fn the_tutorial() {
    check_blocks(include_str!("../../docs/tutorial.md"));
}

#[test]
fn the_page_on_bit_vectors() {
    check_blocks(include_str!("../../docs/smt.md"));
}

#[test]
fn the_pages_on_memories_and_liveness() {
    check_blocks(include_str!("../../docs/memories.md"));
    check_blocks(include_str!("../../docs/liveness.md"));
}

#[test]
fn the_recipe_for_gnu_parallel() {
    if ["parallel", "jq"].iter().all(|name| tool(&[name], "the recipe for GNU parallel").is_some())
    {
        check_blocks(include_str!("../../docs/clusters.md"));
    }
}
