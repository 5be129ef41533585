//! The module's own stack is 1 MB unless the linker is told otherwise. With this size the
//! browser's stack always runs out first, which the page can tell and report.

const STACK_BYTES: usize = 32 << 20;

fn main() {
    println!("cargo::rustc-link-arg=-zstack-size={STACK_BYTES}");
}
