//! The program `drupe`.

#[global_allocator]
static ALLOCATOR: drupe::cli::Watched = drupe::cli::Watched;

fn main() {
    drupe::cli::main(std::env::args_os().collect(), std::env::current_exe)
}
