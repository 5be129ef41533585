//! Nothing that changes the meaning of another tool's file is dropped in silence.

use crate::*;

const WORKFLOW: &str = "<pnml><net id='n'>
  <place id='source'><initialMarking><text>1</text></initialMarking></place>
  <place id='sink'/><place id='stuck'/><transition id='file'/><transition id='lose'/>
  <arc source='source' target='file'/><arc source='file' target='sink'/>
  <arc source='source' target='lose'/><arc source='lose' target='stuck'/>
  <finalmarkings><marking><place idref='sink'><text>1</text></place></marking></finalmarkings>
</net></pnml>";

fn run(files: &[(&str, &str)], statements: &str) -> Ran {
    acplab(folder(files).path(), &["-e", statements])
}

#[test]
fn a_final_marking_is_named_and_on_request_is_termination() {
    let files = [("n.pnml", WORKFLOW), ("bare.pnml", "<pnml><net/></pnml>")];
    run(&files, "act file, lose; assert import(\"n.pnml\") ~ (file + lose) . delta")
        .ends(0, &["final marking", "import(\"n.pnml\", final)"]);
    let read =
        run(&files, "act file, lose; assert import(\"n.pnml\", final) ~ file + lose . delta");
    assert_eq!(read.ends(0, &[]).err, "");
    run(&files, "import(\"bare.pnml\", final)").ends(2, &["no final marking"]);
}

#[test]
fn gates_are_named_and_on_request_cover_their_offers() {
    let text =
        "des (0, 4, 4)\n(0, \"SEND !1\", 1)\n(1, i, 2)\n(2, \"FAIL !1 !TRUE\", 0)\n(2, exit, 3)\n";
    let files = [("g.aut", text)];
    run(&files, "info import(\"g.aut\")").ends(0, &["`SEND !1`", "`i`", "import(\"g.aut\", cadp)"]);
    let read = run(
        &files,
        "act SEND, FAIL; X = SEND(1) . tau . (FAIL(1, true) . X)
         assert encap({\"exit\"}, import(\"g.aut\", cadp)) ~ X
         assert not import(\"g.aut\", cadp) |= [any* . {FAIL}]false
         assert accepts(import(\"g.aut\", cadp, exit), [SEND(1)])",
    );
    assert_eq!(read.ends(0, &[]).err, "");
}

#[test]
fn multi_actions_are_named_and_on_request_have_no_order() {
    let files =
        [("a.aut", "des (0,1,2)\n(0,\"up|on\",1)\n"), ("b.aut", "des (0,1,2)\n(0,\"on|up\",1)\n")];
    run(&files, "info import(\"a.aut\")").ends(0, &["multi-action", "import(\"a.aut\", mcrl2)"]);
    run(&files, "assert import(\"a.aut\", mcrl2) ~ import(\"b.aut\", mcrl2)").ends(0, &[]);
}

#[test]
fn quoted_labels_survive_import_and_export() {
    run(
        &[("p.aut", "des (0,3,2)\n(0,\"a–b\",1)\n(0,\"a-b\",1)\n(0,\"ﬁ…\",1)\n")],
        "P = import(\"p.aut\"); export P to \"q.aut\"
         assert import(\"q.aut\") ~ (\"a–b\" + \"a-b\" + \"ﬁ…\") . delta and transitions(P) == 3",
    )
    .ends(0, &[]);
}

#[test]
fn export_names_what_the_other_tool_cannot_read() {
    for label in ["\"say \"\"hi\"\"\"", "\"f(1\"", "\"[)\""] {
        run(&[], &format!("export {label} to \"p.aut\"")).ends(0, &["mCRL2 cannot read"]);
    }
    assert_eq!(run(&[], "act f; export f([1], {2}) to \"p.aut\"").err, "");
    run(&[], "act café; export café to \"p.aut\" as cadp").ends(2, &["ASCII", "café"]);
}

#[test]
fn export_keeps_a_file_that_somebody_else_wrote() {
    let folder = folder(&[("slides.tex", "my slides")]);
    let export = |process| {
        acplab(folder.path(), &["-e", &format!("act a; export {process} to \"slides.tex\"")])
    };
    export("a").ends(0, &["slides.tex.1.bak"]);
    assert_eq!(export("a . a").err, "");
    assert_eq!(read(&folder, "slides.tex.1.bak"), "my slides");
    assert_eq!(folder.path().read_dir().unwrap().count(), 2);
}

#[test]
fn cadps_labels_are_exported_as_cadp_writes_them() {
    let labels = ["SEND !1 !TRUE", "GET !+1", "PUT !CONS (true, \"a\")", "f(1)", "i"];
    let lines = labels.map(|label| format!("(0,\"{label}\",0)\n"));
    let folder = folder(&[("g.aut", &format!("des (0,5,1)\n{}", lines.concat()))]);
    let export = |statements: &str, warned: &[&str]| {
        let script = format!("{statements} to \"new.aut\" as cadp");
        let outcome = acplab(folder.path(), &["-e", &script]);
        assert_eq!(outcome.ends(0, warned).err.is_empty(), warned.is_empty());
        read(&folder, "new.aut")
    };
    let written = export("export minimize(import(\"g.aut\", cadp), strong)", &[]);
    assert!(lines.iter().all(|line| written.contains(line)), "{written}");
    let written =
        export("act s; export s(1, false, {true}, \"x true\")", &["`Terminate`", "`exit`"]);
    assert!(written.contains("\"s !1 !FALSE !{TRUE} !\"x true\"\""), "{written}");

    let doubtful = "des (0,3,1)\n(0,\"G !1\",0)\n(0,\"G !+1\",0)\n(0,tau,0)\n";
    let files = [("g.aut", doubtful)];
    run(&files, "info import(\"g.aut\", cadp)").ends(0, &["`G !1` and `G !+1`", "`tau` is read"]);
    let both = "act G; export G(1) . \"G !1\" . delta to \"p.aut\" as cadp";
    run(&[], both).ends(2, &["both `G !1`"]);
}

#[test]
fn letters_that_pdflatex_lacks_are_named() {
    assert_eq!(run(&[], "act čaj, Δ; export čaj . Δ to \"p.tex\"").ends(0, &[]).err, "");
    run(&[], "act ч; export ч to \"p.tikz\"").ends(0, &["pdfLaTeX cannot set `ч` (U+0447)"]);
}
