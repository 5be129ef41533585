use std::alloc::System;
use std::process::ExitCode;

use cap::Cap;

/// Counts what is allocated, so that the memory limit is about real memory.
#[global_allocator]
static ALLOCATOR: Cap<System> = Cap::new(System, usize::MAX);

fn main() -> ExitCode {
    acplab::main(|| ALLOCATOR.allocated())
}
