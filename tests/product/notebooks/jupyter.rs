//! `.ipynb` files.

use serde_json::json;

use crate::*;

fn converted(text: &str, [from, to]: [&str; 2]) -> String {
    let folder = folder(&[(from, text)]);
    acplab(folder.path(), &["convert", from]).ends(0, &[to]);
    read(&folder, to)
}

fn parsed(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

/// As Jupyter would save it, with all that Markdown has no place for.
fn lecture() -> Value {
    let prose = |id: &str, source: &[&str]| json!({"cell_type": "markdown", "id": id, "metadata": {}, "source": source});
    let code = |id: &str, tags: &[&str], source: &[&str], outputs: Value| {
        json!({"cell_type": "code", "id": id, "execution_count": 3, "metadata": {"tags": tags},
            "source": source, "outputs": outputs})
    };
    let forms = json!({"text/plain": ["42\n"], "text/html": ["<pre>a --b--> c</pre>"]});
    let help = "  = help: declare it with `act qqqq`, or with `data qqqq` if it is a value";
    let traceback = ["error: unknown name `qqqq`", "  |", "2 | qqqq", "  | ^^^^", "  |", help];
    json!({
        "cells": [
            prose("p1", &["# Title\n", "\n", "Word\u{2028}breaks cafe\u{301}\n"]),
            prose("p2", &["Not to be run:\n", "```acp\n", "nothing\n", "```"]),
            prose("p3", &[]),
            prose("p4", &["```\n", "never closed"]),
            {"cell_type": "raw", "id": "r1", "metadata": {"format": "text/latex"}, "source": ["\\relax"]},
            code("c1", &["two words"], &["let N = 6\n", "N * 7\n"],
                json!([{"output_type": "display_data", "data": forms, "metadata": {}}])),
            prose("p5", &["```output\n", "no output\n", "```"]),
            code("c2", &["raises-exception"], &["act a\n", "qqqq"],
                json!([{"output_type": "error", "ename": "Error", "evalue": "", "traceback": traceback}])),
            code("c3", &[], &[], json!([])),
        ],
        "metadata": {"authors": [{"name": "Zoë"}]}, "nbformat": 4, "nbformat_minor": 5
    })
}

#[test]
fn from_jupyter_and_back_nothing_is_lost() {
    let markdown = converted(&lecture().to_string().replace('\u{2028}', ""), ["n.ipynb", "n.md"]);
    let back = parsed(&converted(&markdown, ["n.md", "n.ipynb"]));
    let meant = lecture().to_string().replace('\u{2028}', "").replace("e\u{301}", "é");
    assert_eq!(back, parsed(&meant), "{markdown}");
    let edited = markdown.replace("N * 7", "N * 8").replace("```output\n42", "```output\n48");
    let cell = &parsed(&converted(&edited, ["n.md", "n.ipynb"]))["cells"][5];
    assert_eq!(
        (&cell["id"], &cell["outputs"][0]["data"]),
        (&json!("c1"), &json!({"text/plain": ["48\n"]}))
    );
}

#[test]
fn from_markdown_and_back_every_byte_is_the_same() {
    let untidy = "\n\n---\ntitle: x\n---\n# T\n```acp\n1\n```\n\n\n~~~output wording=2\n1\n~~~\n\n```output\nstray\n```\n\n\n\n\
        1. A list\n\n    ````ACP fails,points=2\n    x\n    ````\n   more\n> ```acp\n> 2\n> ```\n \n```acp\n\n```\n```acp\n3\n```\n\n```\nopen";
    let others =
        ["", "Prose alone\n\n\n", "```acp\n1\n```", include_str!("../../frozen/notebook.md")];
    for markdown in [untidy].into_iter().chain(others) {
        let jupyter = converted(markdown, ["n.md", "n.ipynb"]);
        assert_eq!(converted(&jupyter, ["n.ipynb", "n.md"]), markdown, "{jupyter}");
    }
}

#[test]
fn every_command_takes_one() {
    let lecture = lecture().to_string();
    let folder = folder(&[("n.ipynb", &lecture), ("wrong.ipynb", &lecture.replace("42", "43"))]);
    let run = |arguments: &[&str]| acplab(folder.path(), arguments);
    run(&["run", "n.ipynb"]).ends(0, &["42", "n.ipynb, cell 8:2"]);
    run(&["test", "."]).ends(1, &["wrong.ipynb, cell 6", "- 43", "1 passed, 1 failed"]);
    run(&["test", "--update", "."]).ends(0, &[]);
    assert_eq!(read(&folder, "n.ipynb"), lecture);
    let mut updated = parsed(&read(&folder, "wrong.ipynb"));
    assert_eq!(updated["cells"][5]["outputs"][0]["data"]["text/plain"], "42\n");
    updated["cells"][5] = parsed(&lecture)["cells"][5].clone();
    assert_eq!(updated, parsed(&lecture));
    run(&["render", "n.ipynb"]).ends(0, &[]);
    assert!(read(&folder, "n.html").contains("<title>Title</title>"));
    run(&["-e", "load \"n.ipynb\"; assert N == 6; N + 1; save \"s.ipynb\""]).ends(0, &[]);
    run(&["test", "s.ipynb"]).ends(0, &[]);
    assert_eq!(parsed(&read(&folder, "s.ipynb"))["metadata"]["kernelspec"]["name"], "acplab");
}

#[test]
fn a_broken_one_is_refused_with_the_reason() {
    for (text, why) in [
        ("{\n\"cells\": [", "line 2: this is no Jupyter notebook"),
        ("[]", "it has no cells"),
        (r#"{"cells": [7]}"#, "cell 1 has no type"),
    ] {
        let folder = folder(&[("n.ipynb", text)]);
        for task in ["run", "test", "render", "convert"] {
            acplab(folder.path(), &[task, "n.ipynb"]).ends(2, &[why]);
        }
    }
}

#[test]
fn the_book_can_be_copied_for_jupyter() {
    let folder = folder(&[]);
    acplab(folder.path(), &["sessions", "--copy", ".", "--jupyter"]).ends(0, &[]);
    assert!(read(&folder, "README.ipynb").contains("(1-transition-systems/first-systems.ipynb#"));
    acplab(folder.path(), &["test", "2-concurrency/abp.ipynb", "exercises/4-root.md"]).ends(0, &[]);
}
