//! Compiles C programs against the headers, and runs them with the two libraries.
#![cfg(target_os = "linux")]

use std::path::Path;
use std::process::Command;

fn runs_with(file: &str, library: &str) {
    let (source, folder) = (Path::new(env!("CARGO_MANIFEST_DIR")), tempfile::tempdir().unwrap());
    // Cargo has built the libraries beside this test.
    let library = std::env::current_exe().unwrap().with_file_name(library);
    let program = folder.path().join("program");
    let mut compiler = Command::new("cc");
    compiler.args(["-std=c99", "-Wall", "-Wextra", "-Werror", "-I"]).arg(source.join("include"));
    compiler.arg(source.join("tests").join(file)).arg(library).args([
        "-lm",
        "-lpthread",
        "-ldl",
        "-o",
    ]);
    assert!(compiler.arg(&program).status().unwrap().success());
    let run = Command::new(program).output().unwrap();
    assert_eq!(run.stdout, b"ok\n", "{}", String::from_utf8_lossy(&run.stderr));
}

#[test]
fn the_static_library() {
    runs_with("program.c", "libdrupe_ipasir.a");
}

#[test]
fn the_shared_library() {
    runs_with("program.c", "libdrupe_ipasir.so");
}

#[test]
fn a_propagator() {
    runs_with("propagator.c", "libdrupe_ipasir.so");
}
