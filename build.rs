fn main() {
    // The library embeds these folders. Cargo sees a change to a file in them, but not a new file.
    println!("cargo::rerun-if-changed=prelude");
    println!("cargo::rerun-if-changed=sessions");

    // A release gives the path of the workbench, which then goes into the program.
    println!("cargo::rerun-if-env-changed=ACPLAB_PAGE");
    println!("cargo::rustc-check-cfg=cfg(has_page)");
    if let Ok(page) = std::env::var("ACPLAB_PAGE") {
        let page = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(page);
        println!("cargo::rustc-env=ACPLAB_PAGE={}", page.display());
        println!("cargo::rustc-cfg=has_page");
    }
}
