//! Lecture notes as pages.

use crate::*;

const CIRCLE: &str = "<svg xmlns=\"http://www.w3.org/2000/svg\"><circle r=\"9\"/></svg>";

fn body(markdown: &str) -> String {
    let folder = folder(&[("n.md", markdown), ("a circle.svg", CIRCLE), ("secret.txt", "SECRET")]);
    acplab(folder.path(), &["render", "n.md"]).ends(0, &[]);
    let page = read(&folder, "n.html");
    assert!(!page.contains("SECRET"), "{markdown}");
    page.split_once("<body>").unwrap().1.rsplit_once("<script>").unwrap().0.to_string()
}

#[test]
fn no_comment_is_published() {
    for comment in [
        "<!--\nSECRET\n\n# SECRET\n-->",
        "Text <!-- one\nSECRET -->",
        "Text <!-- one\n\nSECRET -->",
        "<!-- P --a--> Q, so\n\nSECRET -->",
        "> <!--\n> SECRET\n> -->",
        "- item <!-- one\n- SECRET -->",
        "<details><!--\nSECRET\n--></details>",
        "<!--\n```acp\n\"SECRET\"\n```\n-->",
        "<!--SECRET--a--> <!-- SECRET -->",
        "---\nanswer: SECRET\n---",
    ] {
        let page = body(&format!("{comment}\n\nAfter `<!-- code -->`.\n"));
        assert!(page.contains("After <code>&lt;!-- code --&gt;</code>"), "{comment}\n{page}");
    }
    assert!(body("Before\n\n<!-- never closed\n\nSECRET").contains("Before"));
}

#[test]
fn notes_have_what_lecturers_write() {
    let page = body(
        "---\ntitle: \"Week 1\"\n---\n\n## Try `it`!\n\n## Try it\n\n$\\newcommand{\\m}{\\parallel}$\n\
         $a_1 * b_2 * c \\m x < y$ costs $5 or $6[^n], x<sub>1</sub>.\n\n[^n]: A note.\n\n\
         > [!TIP]\n> Mind.\n\n![round](a%20circle.svg) ![text](secret.txt)\n\n\
         <details><summary>Answer</summary>\n\nNo.\n\n</details>\n",
    );
    for fragment in [
        "<h1>Week 1</h1>",
        "<h2 id=\"try-it\">",
        "<h2 id=\"try-it-1\">",
        "<msub><mi>a</mi><mn>1</mn></msub>",
        "∥</mo>",
        "<mo>&lt;</mo>",
        "costs $5 or $6<sup><a href=\"#fn-1\"",
        "x<sub>1</sub>",
        "<li id=\"fn-1\">",
        "<p class=\"alert\">Tip</p>",
        "<img src=\"data:image/svg+xml;base64,",
        "<a href=\"secret.txt\">text</a>",
        "<details><summary>Answer</summary>",
    ] {
        assert!(page.contains(fragment), "no `{fragment}` in:\n{page}");
    }
}

#[test]
fn other_html_stays_text() {
    let page = body(
        "<details ontoggle=\"x()\"><b>one</b></div></details>\n\n[two](javascript:x()) <sub>open\n\n\
         $\\operatorname{<b>}$ $\\text{<b>}$ $\\nosuch{<b>}$ $\\def\\a{\\a}\\a$ $x <b> y$\n\n# <b>\n",
    );
    for fragment in ["<b>", "<details", "</details", "</div", "javascript:"] {
        assert!(!page.contains(fragment), "`{fragment}` in:\n{page}");
    }
    assert!(page.contains("&lt;b&gt;one") && page.trim_end().ends_with("</sub>"), "{page}");
}

#[test]
fn a_folder_becomes_a_site() {
    let folder = folder(&[
        ("course/README.md", "# Course\n\n[two](weeks/week%202.md#the-root) [lost](absent.md)"),
        ("course/weeks/week 2.md", "# Two\n\n## The root\n\n[home](../README.md) [model](m.acp)"),
        ("course/weeks/week 10.md", "# Ten\n\n[source](../exercise.md)"),
        ("course/weeks/m.acp", "act a"),
        ("course/weeks/unlinked.acp", "act b"),
        ("course/exercise.md", include_str!("../../frozen/exercise.md")),
    ]);
    acplab(folder.path(), &["render", "course", "-o", "site"]).ends(0, &["4 pages", "`absent.md`"]);
    let index = read(&folder, "site/index.html");
    assert!(index.contains("<a href=\"weeks/week%202.html#the-root\">two</a>"));
    assert!(index.find(">Two<").unwrap() < index.find(">Ten<").unwrap());
    let two = read(&folder, "site/weeks/week 2.html");
    assert!(two.contains("id=\"the-root\"") && two.contains("<a href=\"../index.html\">home</a>"));
    assert!(two.contains("<a href=\"week%2010.html\">Ten →</a>"));
    assert_eq!(read(&folder, "site/weeks/m.acp"), "act a");
    assert!(!read(&folder, "site/exercise.html").contains(" = a . a"));
    assert!(
        ["exercise.md", "weeks/unlinked.acp"].iter().all(|it| !folder
            .path()
            .join("site")
            .join(it)
            .exists())
    );
}

#[test]
fn a_notebook_goes_into_the_workbench_with_what_it_names() {
    let folder = folder(&[
        ("w.html", "<script type=\"application/json\" id=\"course\">[]</script>"),
        ("n.md", "```acp\nload \"models/m.acp\"\n```\n"),
        ("models/m.acp", "P = import(\"p.aut\")"),
        ("models/p.aut", "des (0,0,1)"),
        ("solution.acp", "SECRET"),
    ]);
    let render = |more: &[&str]| {
        acplab(folder.path(), &[&["render", "n.md", "--workbench", "w.html"], more].concat())
    };
    render(&[]).ends(0, &["3 files"]);
    assert!(read(&folder, "n.html").contains("des (0,0,1)"));
    assert!(!read(&folder, "n.html").contains("SECRET"));
    render(&["-o", "w.html"]).ends(2, &["would replace the workbench"]);
    render(&["-o", "n.md"]).ends(2, &["would replace the notebook"]);
}

#[test]
fn each_cell_shows_its_own_attachments() {
    use base64::prelude::{BASE64_STANDARD, Engine};
    let picture = |radius: u8| BASE64_STANDARD.encode(CIRCLE.replace('9', &radius.to_string()));
    let cell = |address: &str, radius: u8| {
        let attachments = serde_json::json!({"a b%.svg": {"image/svg+xml": picture(radius)}});
        let source = format!("![x](attachment:{address})");
        serde_json::json!({"cell_type": "markdown", "source": source, "attachments": attachments})
    };
    let cells = [cell("a%20b%25.svg", 1), cell("a b%.svg", 2), cell("lost.svg", 3)];
    let folder = folder(&[("n.ipynb", &serde_json::json!({"cells": cells}).to_string())]);
    acplab(folder.path(), &["convert", "n.ipynb", "-o", "m.md"]).ends(0, &[]);
    acplab(folder.path(), &["convert", "m.md", "-o", "back.ipynb"]).ends(0, &[]);
    for (name, place) in [("n.ipynb", "cell 3"), ("m.md", "line 8"), ("back.ipynb", "cell 3")] {
        let warning = format!("{name}, {place}: the image `attachment:lost.svg`");
        acplab(folder.path(), &["render", name, "-o", "n.html"]).ends(0, &[&warning]);
        let page = read(&folder, "n.html");
        let images = page.split("base64,").skip(1).filter_map(|it| it.split('"').next());
        assert_eq!(Vec::from_iter(images), [picture(1), picture(2)]);
    }
}

#[test]
fn a_fault_in_a_handout_has_its_line_in_the_exercise() {
    let exercise = include_str!("../../frozen/exercise.md");
    let exercise = format!("<!--\nfor teachers\n-->\n\n$\\nosuch$\n\n{exercise}");
    let folder = folder(&[("n.md", &exercise)]);
    acplab(folder.path(), &["render", "n.md"])
        .ends(0, &["n.md, line 5: the formula", "`\\nosuch` is not known"]);
}
