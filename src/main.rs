//! The `medial` program.

// Big integers and messages make many short-lived allocations, on many threads.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    medial_program::main(std::env::args_os().collect()).into()
}
