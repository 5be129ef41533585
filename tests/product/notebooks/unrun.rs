//! Cells of other tools, and what only looks like a cell.

use serde_json::{Value, json};

use crate::*;

const FALSE: &str = "act a, b\nassert a ~ b\n";

fn jupyter(kernel: &str, cells: &[(&str, &str)]) -> String {
    let cell = |(kind, source): &(&str, &str)| json!({"cell_type": kind, "source": source, "metadata": {}});
    let cells = Value::from_iter(cells.iter().map(cell));
    json!({"cells": cells, "metadata": {"kernelspec": {"name": kernel}}, "nbformat": 4}).to_string()
}

#[test]
fn the_cells_of_myst_and_quarto_run() {
    for (info, options, code) in [
        ("{code-cell} acp", "", 1),
        ("{code-cell} acp", ":tags: [hide-input]\n\n", 1),
        ("{code-cell} acp", ":tags: [raises-exception]\n", 0),
        ("{code-cell} acp", "---\ntags: [a, raises-exception]\n---\n", 0),
        ("{acp}", "#| echo: false\n", 1),
        ("{acp}", "#| error: true\n", 0),
        ("{acp}", "#| tags:\n#|   - a\n#| fig-subcap:\n#|   - A wrong check\n", 1),
        ("{acp name, echo=FALSE}", "", 1),
        ("ACP", "", 1),
    ] {
        let text = format!("> ```{info}\n{options}{FALSE}```").replace('\n', "\n> ") + "\n";
        let folder = folder(&[("n.md", &text)]);
        assert_eq!(acplab(folder.path(), &["test", "n.md"]).ends(code, &[]).err, "", "{text}");
        acplab(folder.path(), &["convert", "n.md"]).ends(0, &[]);
        acplab(folder.path(), &["run", "n.ipynb"]).ends(code, &["not"]);
        acplab(folder.path(), &["convert", "n.ipynb", "-o", "back.md"]).ends(0, &[]);
        assert_eq!(read(&folder, "back.md"), text);
    }
}

#[test]
fn what_is_not_run_is_named_and_a_cell_does_not_pass() {
    for (text, code, named) in [
        ("\n```{.acp}\nX\n```", 1, "line 2: this `{.acp}` block is not run"),
        ("\n```acplab\nX\n```", 1, "line 2: this `acplab` block is not run"),
        ("- ```apc\n  X\n  ```", 1, "line 1: this `apc` block"),
        ("'''acp\nX\n'''", 1, "not of backticks"),
        ("'''acp check points=2\nX\n'''", 1, "not of backticks"),
        ("'''{acp name, echo=FALSE}\nX\n'''", 1, "not of backticks"),
        ("```{code-cell}\nX\n```", 1, "write `{code-cell} acp`"),
        (":::{code-cell} acp\nX\n:::", 1, "not of backticks"),
        (
            "<details>\n```acp\nX\n```\n</details>",
            1,
            "line 2: this cell is not run: it is inside HTML",
        ),
        ("<details>\n```{acp name, fig.cap=''}\nX\n```\n</details>", 1, "inside HTML"),
        ("```text\n\n```acp\nX\n```", 1, "line 3: this cell is not run: a code block above"),
        ("<!--\n```acp\nX\n```\n-->", 0, "inside a comment"),
        ("Text\n\n    ```acp\n    X\n    ```", 0, "indented too far"),
        ("````{note}\n```acp\nX\n```\n````", 0, "inside another block"),
        ("```{acp, eval = FALSE}\nX\n```", 0, "as its options say"),
        ("```acp fail\n1\n```", 0, "is it `fails`?"),
        ("```acp\n1\n```\nSo:\n```output\n2\n```", 0, "line 5: this output is not compared"),
        ("```acp\n1\n```\n```ouput\n2\n```", 0, "line 4: this output is not compared"),
    ] {
        let folder = folder(&[("n.md", text)]);
        acplab(folder.path(), &["test", "n.md"]).ends(code, &[named, "n.md (1 warning)"]);
        for command in ["run", "render", "convert"] {
            acplab(folder.path(), &[command, "n.md"]).ends(0, &[named]);
        }
    }
    let folder = folder(&[("n.md", "```acp\nquit\n```\n\n```acp\nassert false\n```\n")]);
    acplab(folder.path(), &["test", "n.md"]).ends(1, &["n.md:6", "after `quit`"]);
}

#[test]
fn jupyter_runs_code_cells_only() {
    let fence = &*format!("```acp\n{FALSE}```");
    for (text, code, named) in [
        (jupyter("acplab", &[("markdown", fence)]), 1, "cell 1: the `acp` block"),
        (jupyter("acplab", &[("code", "1"), ("markdown", fence)]), 0, "cell 2: the `acp` block"),
        (jupyter("acplab", &[("code", "1"), ("raw", FALSE)]), 0, "cell 2: this raw cell"),
        (jupyter("python3", &[("code", "1")]), 0, "the kernel `python3`"),
    ] {
        acplab(folder(&[("n.ipynb", &text)]).path(), &["test", "n.ipynb"]).ends(code, &[named]);
    }
}

#[test]
fn prose_passes_and_is_said_to_have_no_cells() {
    let prose = "````markdown\n```acp\nX\n```\n````\n\n```acp-example\nX\n```\n\n\
        ~~ACP has no silent step~~ It has one.\n\n‘‘ACP is an algebra’’\n\n\
        ```sh\nls\n```\n\n```output\nn.md\n```\n\n```acplab\nacplab test .\n```\n";
    let folder = folder(&[("prose.md", prose), ("n.md", "```acp\n1\n```\n")]);
    let all = acplab(folder.path(), &["test", "."]);
    assert_eq!(all.ends(0, &["prose.md (no cells)", "2 passed, 0 failed\n"]).err, "");
    acplab(folder.path(), &["test", "prose.md"]).ends(0, &["nothing was tested"]);
    acplab(folder.path(), &["run", "prose.md"]).ends(0, &["nothing is run"]);
}

#[test]
fn a_folder_is_tested_with_its_quarto_files_or_is_named() {
    let folder = folder(&[("a/n.qmd", &format!("```{{acp}}\n{FALSE}```\n")), ("b/n.txt", "")]);
    acplab(folder.path(), &["test", "a", "b"])
        .ends(1, &["1 failed", "no script or notebook in `b`"]);
}

#[test]
fn the_solution_in_a_quarto_file_is_not_handed_out() {
    let exercise = "```{acp answers}\n#| echo: true\nP\n```\n\n\
        ```{acp check, eval=FALSE}\n#| echo: false\n# It stops\nassert P ~ delta\n```\n\n\
        ```{code-cell} acp\n:tags: [solution]\nP = delta\n```\n";
    let folder = folder(&[("c/ex.qmd", exercise), ("c/index.md", "[Exercise](ex.qmd)\n")]);
    let task = acplab(folder.path(), &["exercise", "c/ex.qmd"]);
    task.ends(0, &["Define: `P`", "It stops"]);
    assert!(!task.out.contains("delta") && !task.out.contains("echo"), "{}", task.out);
    acplab(folder.path(), &["render", "c", "-o", "site"]).ends(0, &["ex.qmd", "left out"]);
    assert!(!folder.path().join("site/ex.qmd").exists());
}
