use super::*;

#[test]
fn a_course_shows_its_images() {
    let note = "![A plan](../art/a%20plan.svg) ![Lost](lost.svg) [All](100%.md)";
    let mut shelf = Parcel::default();
    assert!(shelf.text("week/notes.md", note.into()) && shelf.image("art/a plan.svg", b"<svg/>"));
    let slot = r#"<script type="application/json" id="course">"#;
    let packed = shelf.into_page(&format!("{slot}</script>"), None, "notes".as_ref()).unwrap();
    let files: Value =
        serde_json::from_str(&packed[slot.len()..].replace("</script>", "")).unwrap();
    let mut page = Page::new();
    page.ask(json!({"type": "shelve", "files": files}));
    let blocks = [json!({"kind": "note", "text": note})];
    let (html, _) = page.ask(json!({"type": "notes", "folder": "course/week", "blocks": blocks}));
    let html = html["html"][0].as_str().unwrap();
    assert!(
        html.contains(r#"<img src="data:image/svg+xml;base64,PHN2Zy8+" alt="A plan""#),
        "{html}"
    );
    assert!(html.contains(r#"<a href="lost.svg">Lost</a>"#), "{html}");
    assert!(html.contains(r#"<a href="100%25.md">All</a>"#), "{html}");
}

#[test]
fn the_answer_passes_each_lesson_whatever_was_spoiled() {
    let mut page = Page::new();
    let (lessons, _) = page.ask(json!({"type": "lessons"}));
    for lesson in 0..lessons.as_array().unwrap().len() - 1 {
        page.run("Machine = delta; Moody = delta; Wire = delta; step delta");
        let (answer, _) = page.ask(json!({"type": "answer", "cells": page.1, "lesson": lesson}));
        page.run(answer.as_str().unwrap());
        let judge = json!({"type": "judge", "cells": page.1, "lesson": lesson, "is_below": true});
        assert_eq!(page.ask(judge).0["has_passed"], true, "{lesson}: {answer}");
    }
}

#[test]
fn a_wrong_answer_is_not_blamed_on_an_earlier_definition() {
    let mut page = Page::new();
    for (number, lesson) in crate::session::course::lessons().iter().enumerate() {
        let Some(model) = lesson.model_answer() else { break };
        for cell in notebook::cells(&lesson.markdown()) {
            page.run(&cell.code);
            page.run(&cell.code.replace(" = ", "=").replace(" + ", "+\n"));
            page.run(&cell.code.replace(" + ", " + # or\n"));
        }
        if let Some((name, _)) = model.split_once(" = ") {
            page.run(&format!("{name} = delta"));
        }
        let (answer, _) = page.ask(json!({"type": "answer", "cells": page.1, "lesson": number}));
        let answer = answer.as_str().unwrap();
        assert_eq!(answer.strip_prefix("step Machine\n").unwrap_or(answer), model);
        page.run(model);
    }
}

#[test]
fn an_answer_is_marked_cell_by_cell_with_the_files_of_the_course() {
    let task = "# T\n\n```acp given\nact a\nG = import(\"g.aut\")\nRead(f) = import(f)\n```\n\n```acp answers\nP\n```\n\n\
                ```acp check\nassert P ~ G\n```\n";
    let mut page = Page::new();
    page.ask(
        json!({"type": "shelve", "files": [["course/w/g.aut", "des (0,1,2)\n(0,\"a\",1)\n"]]}),
    );
    let mut mark = |cells: Value| {
        let (script, _) = page.ask(json!({"type": "hand_in", "cells": cells}));
        page.ask(json!({"type": "mark", "path": "course/w/t.md", "task": task, "script": script})).0
    };
    let marks = mark(json!([[2, "acp> P = a . delta"], [3, "\n+ a"]]));
    assert_eq!(marks["points"], "1/1", "{marks}");
    assert!(text(&marks["lines"]).contains("Line 2 of cell 3"), "{marks}");
    for cheat in ["P = import(\"g.aut\")", "P = Read(\"g.aut\")"] {
        assert_eq!(mark(json!([[2, cheat]]))["points"], "0/1");
    }
}

#[test]
fn footnotes_stand_in_the_last_note() {
    let note = json!({"kind": "note", "text": "Mind[^m]\n\n[^m]: the gap"});
    let blocks = [note, json!({"kind": "code", "text": "", "marks": []})];
    let (notes, _) = Page::new().ask(json!({"type": "notes", "folder": "", "blocks": blocks}));
    assert!(notes["html"][0].as_str().unwrap().contains("the gap"), "{notes}");
}

#[test]
fn a_note_shows_its_attachment_and_its_own_warnings() {
    let comment = r#"<!-- jupyter {"attachments":{"a":{"image/svg+xml":"PHN2Zy8+"}},"cell_type":"markdown"} -->"#;
    let markdown = format!("{comment}\n![a](attachment:a)\n\n```acp\n```\n\n$\\nosuch<b>$\n");
    let mut page = Page::new();
    page.ask(json!({"type": "shelve", "files": [["n.md", markdown]]}));
    let (document, _) = page.ask(json!({"type": "open", "path": "n.md"}));
    let (notes, _) = page.ask(json!({"type": "notes", "folder": "", "blocks": document["blocks"]}));
    let [first, last] = [0, 2].map(|index| notes["html"][index].as_str().unwrap());
    assert!(
        first.contains("<img src=\"data:image/svg+xml;base64,PHN2Zy8+")
            && !first.contains("warning")
    );
    assert!(last.contains("warning: the formula `\\nosuch&lt;b&gt;`"), "{last}");
}
