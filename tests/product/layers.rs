//! The source keeps to the table of layers in `docs/architecture.md`.

use std::collections::BTreeMap;
use std::path::PathBuf;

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

fn sources() -> Vec<SourceFile> {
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
            let top = path.strip_prefix(&source).unwrap().iter().next().unwrap();
            let module = top.to_str().unwrap().trim_end_matches(".rs").to_string();
            found.push(SourceFile { path, module, code });
        }
    }
    found
}

/// The modules that stand after `crate::`, alone or in braces.
fn imports(code: &str) -> Vec<&str> {
    let is_outside_word = |character: char| !character.is_alphanumeric() && character != '_';
    let paths = code.split("crate::").skip(1).flat_map(|rest| match rest.strip_prefix('{') {
        Some(list) => list.split(';').next().unwrap().split(',').map(str::trim_start).collect(),
        None => vec![rest],
    });
    paths.filter_map(|path| path.split(is_outside_word).next()).collect()
}

#[test]
fn imports_point_down_the_table() {
    let layers = layers();
    let mut faults = Vec::new();
    for SourceFile { path, module, code } in sources() {
        let own = layers.get(&module).unwrap_or_else(|| panic!("`{module}` is in no layer"));
        let is_wrong =
            |other: &&str| *other != module && layers.get(*other).is_some_and(|row| row <= own);
        faults.extend(
            imports(&code)
                .into_iter()
                .filter(is_wrong)
                .map(|other| format!("{}: {other}", path.display())),
        );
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
        layers[module] > layers["explain"] && !["markup", "syntax"].contains(&module)
    };
    assert_eq!(files_with(&["text![", "Style::"], is_silent), Vec::<PathBuf>::new());
    let knows_no_engine = |module: &str| ["explain", "answer"].contains(&module);
    assert_eq!(
        files_with(&["crate::engine", "crate::evidence"], knows_no_engine),
        Vec::<PathBuf>::new()
    );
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
        files_with(&machine, |module| layers[module] > layers["machine"]),
        Vec::<PathBuf>::new()
    );
    assert!(!files_with(&machine, |module| module == "machine").is_empty());
}
