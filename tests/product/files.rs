//! Other tools' files, and files as people save them.

use crate::*;

#[test]
fn each_bad_aut_file_gets_its_error() {
    for (name, fragments) in [
        ("cut-short", ["3", "transition"]),
        ("huge-header", ["line 1", "states"]),
        ("probabilistic", ["line 2", "probabilistic"]),
        ("state", ["line 2", "7"]),
    ] {
        acplab(&root().join("tests/files"), &["-e", &format!("info import(\"bad-{name}.aut\")")])
            .ends(2, &fragments);
    }
}

#[test]
fn export_then_import_gives_the_same_system() {
    let (rng, folder) = (&mut fastrand::Rng::with_seed(1), folder(&[]));
    let round = |_| {
        terms::block(rng, "P")
            + "; export P to \"p.aut\"; assert import(\"p.aut\", Terminate) ~_iso P
            export P . delta to \"p.pnml\"; assert import(\"p.pnml\") ~_iso P . delta\n"
    };
    acplab(
        folder.path(),
        &["-e", &format!("act a, b, c\n{}", String::from_iter((0..60).map(round)))],
    )
    .ends(0, &[]);
}

#[test]
fn a_label_stays_text_in_every_format() {
    let folder = folder(&[("page.md", "```acp\nP = \"<b>&x_1\\\"^w\ndraw P\nP\n```\n")]);
    let exports = String::from_iter(
        ["aut", "pnml", "svg", "html", "tikz"].map(|kind| format!("export P to \"p.{kind}\";")),
    );
    let checks = "assert import(\"p.aut\") ~ P and import(\"p.pnml\") ~ P";
    acplab(folder.path(), &["page.md", "-e", &format!("{exports}{checks}")])
        .ends(0, &["<b>&x_1\\"]);
    acplab(folder.path(), &["render", "page.md"]).ends(0, &[]);
    for name in ["p.svg", "p.html", "p.pnml", "page.html"] {
        assert!(
            read(&folder, name).contains("&lt;b&gt;&amp;x_1\\")
                && !read(&folder, name).contains("<b>&"),
            "{name}"
        );
    }
    assert!(read(&folder, "p.tikz").contains("{\\char38}x{\\char95}1"));
}

#[test]
fn a_label_cannot_steer_the_terminal() {
    let folder = folder(&[("p.aut", "des (0,1,1)\n(0,\"\x1b[2Jx\",0)\n")]);
    let ran = acplab(folder.path(), &["-e", "table import(\"p.aut\")"]);
    assert!(!ran.ends(0, &["[2Jx"]).out.contains('\x1b'));
}

#[test]
fn a_failed_export_leaves_the_old_file() {
    let folder = folder(&[("p.aut", "old")]);
    acplab(
        folder.path(),
        &["-e", "act a; set max_states 9; X = a . (X || X); export X to \"p.aut\""],
    )
    .ends(2, &["infinitely many states"]);
    assert_eq!(
        (read(&folder, "p.aut").as_str(), folder.path().read_dir().unwrap().count()),
        ("old", 1)
    );
}

#[test]
fn every_format_is_read_however_it_was_saved() {
    let pnml = "<pnml><net id=\"n\" type=\"http://www.pnml.org/version-2009/grammar/ptnet\"><page id=\"g\">
        <place id=\"p\"><initialMarking><text>1</text></initialMarking></place>
        <transition id=\"t\"><name><text>café</text></name></transition>
        <arc id=\"a\" source=\"p\" target=\"t\"/></page></net></pnml>\n";
    let samples = [
        ("f.acp", "act café\nP = café\n  . delta\n", "load \"f.acp\"; assert P ~ café . delta"),
        ("f.md", "```acp\nact café\nP = café\n```\n", "load \"f.md\"; assert P ~ café"),
        (
            "f.aut",
            "des (0, 1, 2)\n(0, \"café\", 1)\n",
            "assert import(\"f.aut\") ~ \"café\" . delta",
        ),
        ("f.pnml", pnml, "assert import(\"f.pnml\") ~ \"café\" . delta"),
        (
            "f.pas",
            "PROGRAM p;\nVAR café: integer;\nBEGIN read(café) END\n",
            "assert import(\"f.pas\") ~ \"read(café)\"",
        ),
    ];
    let folder = folder(&[]);
    for (name, text, claim) in samples {
        let wide = |order: fn(u16) -> [u8; 2]| {
            Vec::from_iter(format!("\u{feff}{text}").encode_utf16().flat_map(order))
        };
        let retyped = [("\n", "\r\n"), (" ", "\t"), ("é", "e\u{301}")]
            .map(|(clean, other)| text.replace(clean, other).into_bytes());
        let latin = Vec::from_iter(text.chars().map(|letter| letter as u8));
        let encoded = [
            format!("\u{feff}{text}").into_bytes(),
            wide(u16::to_le_bytes),
            wide(u16::to_be_bytes),
            latin,
        ];
        for bytes in retyped.into_iter().chain(encoded) {
            std::fs::write(folder.path().join(name), bytes).unwrap();
            acplab(folder.path(), &["-e", claim]).ends(0, &[]);
        }
    }
}

#[test]
fn text_pasted_from_a_pdf_means_the_same() {
    let session = &mut session("act a, finish; S′\u{a0}= a ∗ ﬁnish; T’ = “a”");
    succeeds(session, "assert S' ~ a * finish and T' ~ a and 3 − 1 == 2");
}
