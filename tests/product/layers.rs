//! The source keeps to the table of layers in `docs/architecture.md`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::*;

/// Each module with its row, counted from the top.
fn layers() -> BTreeMap<String, usize> {
    let page = std::fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let table = page.split_once("## Layers").unwrap().1.split("\n## ").next().unwrap();
    let rows = table.lines().filter(|row| row.starts_with("| `")).enumerate();
    let modules = |(index, row): (usize, &str)| {
        let names = row.split('|').nth(1).unwrap().split('`').skip(1).step_by(2);
        Vec::from_iter(names.map(|name| (name.to_string(), index)))
    };
    rows.flat_map(modules).collect()
}

struct SourceFile {
    path: PathBuf,
    module: String,
    /// Without comments and tests.
    code: String,
}

/// The module of the table that a path such as `engine/eval/calls` lies in.
fn module_at(path: &str, layers: &BTreeMap<String, usize>) -> Option<String> {
    let modules = layers.keys().filter(|module| Path::new(path).starts_with(module));
    modules.max_by_key(|module| module.len()).cloned()
}

fn sources() -> Vec<SourceFile> {
    let layers = layers();
    let source = root().join("src");
    let mut found = Vec::new();
    let mut pending = vec![source.clone()];
    while let Some(path) = pending.pop() {
        let name = path.file_stem().unwrap();
        if name == "tests" || path == source.join("lib.rs") || path == source.join("main.rs") {
            continue;
        } else if path.is_dir() {
            pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().unwrap() == "rs" {
            let text = std::fs::read_to_string(&path).unwrap();
            let lines = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
            let code = Vec::from_iter(lines.filter(|line| !line.trim_start().starts_with("//")))
                .join("\n");
            let inside = path.strip_prefix(&source).unwrap().with_extension("");
            match module_at(inside.to_str().unwrap(), &layers) {
                Some(module) => found.push(SourceFile { path, module, code }),
                None => assert!(!code.contains("fn "), "{} is in no layer", path.display()),
            }
        }
    }
    found
}

/// The paths that stand after `crate::`, with one level of braces spelled out.
fn imports(code: &str) -> Vec<String> {
    let is_outside_path = |it: char| !it.is_alphanumeric() && !"_:".contains(it);
    let mut paths = Vec::new();
    for rest in code.split("crate::").skip(1) {
        let (path, rest) = rest.split_at(rest.find(is_outside_path).unwrap());
        let list = rest.strip_prefix('{').map_or("", |list| list.split('}').next().unwrap());
        let items = list.split(',').map(str::trim).filter(|it| !it.is_empty() || list.is_empty());
        paths.extend(items.map(|item| format!("{path}{item}").replace("::", "/")));
    }
    paths
}

#[test]
fn imports_point_down_the_table() {
    let layers = layers();
    let mut faults = Vec::new();
    for SourceFile { path, module, code } in sources() {
        for other in imports(&code).iter().filter_map(|import| module_at(import, &layers)) {
            // `engine` itself defines the parts that the modules down to `engine/print` implement.
            let is_part = other == "engine"
                && (layers["engine"]..=layers["engine/print"]).contains(&layers[&module]);
            if other != module && !is_part && layers[&other] <= layers[&module] {
                faults.push(format!("{}: {other}", path.display()));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

fn files_with(pieces: &[&str], is_checked: impl Fn(&str) -> bool) -> Vec<PathBuf> {
    let files = sources().into_iter().filter(|file| is_checked(&file.module));
    files
        .filter(|file| pieces.iter().any(|piece| file.code.contains(piece)))
        .map(|file| file.path)
        .collect()
}

#[test]
fn answers_are_put_into_words_in_one_layer() {
    let layers = layers();
    let is_silent = |module: &str| {
        layers[module] > layers["session/explain"]
            && !["base/markup", "language/syntax"].contains(&module)
    };
    assert_eq!(files_with(&["text![", "Style::"], is_silent), Vec::<PathBuf>::new());
    let knows_no_engine = |module: &str| ["session/explain", "session/answer"].contains(&module);
    assert_eq!(
        files_with(&["Engine", "Workspace", "crate::session::evidence"], knows_no_engine),
        Vec::<PathBuf>::new()
    );
    assert_eq!(files_with(&["crate::engine"], |it| it == "session/explain"), Vec::<PathBuf>::new());
}

#[test]
fn the_core_touches_no_machine() {
    let layers = layers();
    let machine = [
        "std::fs",
        "std::env",
        "std::process",
        "std::net",
        "io::std",
        "Instant::",
        "SystemTime::",
        "dirs::",
        "println!",
        ".canonicalize(",
    ];
    assert_eq!(
        files_with(&machine, |module| layers[module] > layers["front_ends/machine"]),
        Vec::<PathBuf>::new()
    );
    assert!(!files_with(&machine, |module| module == "front_ends/machine").is_empty());
}
