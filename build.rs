//! The library embeds these folders. Cargo sees a change to a file in them, but not a new file.

fn main() {
    println!("cargo::rerun-if-changed=prelude");
    println!("cargo::rerun-if-changed=sessions");
}
