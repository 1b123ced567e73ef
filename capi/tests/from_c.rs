//! Compiles a C program against the headers, and runs it with each of the two libraries.
#![cfg(target_os = "linux")]

use std::path::Path;
use std::process::Command;

fn runs_with(library: &str) {
    let (source, folder) = (Path::new(env!("CARGO_MANIFEST_DIR")), tempfile::tempdir().unwrap());
    // Cargo has built the libraries beside this test.
    let library = std::env::current_exe().unwrap().with_file_name(library);
    let program = folder.path().join("program");
    let mut compiler = Command::new("cc");
    compiler.args(["-std=c99", "-Wall", "-Wextra", "-Werror", "-I"]).arg(source.join("include"));
    compiler.arg(source.join("tests/program.c")).arg(library).args([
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
    runs_with("libdrupe_ipasir.a");
}

#[test]
fn the_shared_library() {
    runs_with("libdrupe_ipasir.so");
}
