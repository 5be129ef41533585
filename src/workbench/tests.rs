use std::cell::RefCell;

use super::*;
use crate::formats::notebook;

thread_local! {
    static MESSAGES: RefCell<Vec<Value>> = const { RefCell::new(Vec::new()) };
}

const MACHINES: &str = "act coin, tea, coffee
Machine = coin . (tea + coffee) . Machine
Moody = coin . tea . Moody + coin . coffee . Moody
";

struct Page(Workbench);

impl Page {
    fn new() -> Page {
        Page(Workbench::new(Platform {
            clock: Duration::default,
            memory_in_use: || 0,
            send: |text| {
                MESSAGES.with_borrow_mut(|all| all.push(serde_json::from_str(text).unwrap()))
            },
        }))
    }

    /// The result, with the replies that came before it.
    fn ask(&mut self, request: Value) -> (Value, Vec<Value>) {
        self.0.serve(&request.to_string());
        let mut messages = MESSAGES.take();
        let last = messages.pop().unwrap();
        assert_eq!(last["type"], "done", "{last}");
        let replies = messages.iter().filter(|it| it["type"] == "reply");
        (last["content"].clone(), replies.map(|it| it["content"].clone()).collect())
    }

    fn activity(&mut self, code: &str) -> Value {
        self.ask(json!({"type": "run", "code": code})).0["activity"].take()
    }

    fn scene(&mut self, code: &str) -> Value {
        self.ask(json!({"type": "run", "code": code})).1.pop().unwrap()["scene"].take()
    }
}

fn title(stage: &Value, node: &Value) -> String {
    let node = &stage["placed"]["nodes"][node.as_u64().unwrap() as usize];
    node["title"].as_str().unwrap().to_string()
}

#[test]
fn each_choice_of_a_walk_leads_to_the_node_that_it_names() {
    let mut page = Page::new();
    let mut walk = page.activity(&format!("{MACHINES}step Moody"));
    for (index, statement) in [(1, "2"), (0, "do coffee")] {
        let choice = walk["choices"][index].clone();
        assert_eq!(choice["statement"], statement);
        walk = page.activity(statement);
        assert_eq!(walk["marks"]["current"], choice["node"]);
    }
    assert_eq!(title(&walk["stage"], &walk["marks"]["current"]), "Moody");
}

#[test]
fn the_picture_of_an_infinite_system_grows_with_the_walk() {
    let mut page = Page::new();
    let size = |walk: Value| walk["stage"]["placed"]["nodes"].as_array().unwrap().len();
    assert_eq!(size(page.activity("act up; C(n) = up . C(n + 1); step C(0)")), 2);
    assert_eq!(size(page.activity("do up, up")), 4);
}

#[test]
fn looking_ahead_changes_no_reply_and_no_picture() {
    let model = "act a, b; Bad = C(1 / 0)
        C(n) = a . C(n + 1) + when n == 1: b . b . Bad; step C(0)";
    let walk = |options: usize| {
        let mut page = Page::new();
        ["", model, "1", "1", "back", "2", "1", "path"].map(|code| {
            for index in 0..options {
                page.ask(json!({"type": "anticipate", "index": index}));
            }
            page.ask(json!({"type": "run", "code": code}))
        })
    };
    let plain = walk(0);
    assert_eq!([&plain[3].0["status"], &plain[6].0["status"]], ["ok", "error"]);
    assert_eq!(walk(3), plain);
}

#[test]
fn a_story_ends_where_the_two_differ() {
    let scene = Page::new().scene(&format!("{MACHINES}check Machine ~ Moody"));
    let answered = &scene["frames"][2]["marks"];
    assert_eq!(title(&scene["stages"][0], &answered[0]["current"]), "(tea + coffee) . Machine");
    assert_eq!(title(&scene["stages"][1], &answered[1]["current"]), "tea . Moody");
    assert_eq!(scene["game"], "game strong Machine, Moody");
}

#[test]
fn related_states_get_one_class() {
    let scene = Page::new().scene("act a, b; X = a . b . X; Y = a . b . a . b . Y; check X ~ Y");
    let marks = &scene["frames"][0]["marks"];
    let [first, second] = [0, 1].map(|node| marks[0]["classes"][node].clone());
    assert_ne!(first, second);
    assert_eq!(marks[1]["classes"], json!([first, second, first, second]));
}

#[test]
fn a_session_is_built_again_without_the_statement_that_was_stopped() {
    let mut page = Page::new();
    let code = "act a\nX = a . X; info X\nY = a";
    let place = json!({"start": 17, "end": 23});
    let blame = json!({"type": "blame", "code": code, "place": place, "cause": "stopped"});
    let (blamed, _) = page.ask(blame);
    assert_eq!(blamed["finished_code"], "act a\nX = a . X; # info X\n# Y = a");
    let cells = json!([{"code": blamed["finished_code"], "questions": "skipped"}]);
    page.ask(json!({"type": "restore", "folder": "", "cells": cells}));
    let (store, _) = page.ask(json!({"type": "store"}));
    assert_eq!(Vec::from_iter(store.as_array().unwrap().iter().map(|it| &it["name"])), ["a", "X"]);
}

#[test]
fn no_note_can_swallow_or_add_a_cell() {
    for note in ["```\nopen", "<!-- open", "````acp\nreset\n````", "~~~~~\nopen", "<script>"] {
        let cell = Block::Code { text: "act a".to_string(), marks: Vec::new() };
        let blocks = [Block::Note { text: note.to_string() }, cell];
        let cells = notebook::cells(&documents::write(&blocks, Format::Notebook));
        assert_eq!(Vec::from_iter(cells.iter().map(|it| &it.code)), ["act a\n"], "{note}");
        assert_eq!(documents::notes(&blocks, &mut |_| None).len(), 2, "{note}");
    }
}

#[test]
fn problems_are_placed_in_the_units_of_the_editor() {
    let code = "act a # 😀\ncheck a ~ nothing";
    let context = json!({"folder": "", "cells": []});
    let (problems, _) = Page::new().ask(json!({"type": "lint", "context": context, "code": code}));
    assert_eq!([&problems[0]["from"], &problems[0]["to"]], [21, 28]);
}

#[test]
fn a_course_shows_its_images() {
    let note = "![A plan](../art/a%20plan.svg) ![Lost](lost.svg) [All](100%.md)";
    let mut shelf = Shelf::default();
    assert!(shelf.text("week/notes.md", note.into()) && shelf.image("art/a plan.svg", b"<svg/>"));
    let slot = r#"<script type="application/json" id="course">"#;
    let packed = shelf.into_page(&format!("{slot}</script>"), "name").unwrap();
    let files: Value =
        serde_json::from_str(&packed[slot.len()..].replace("</script>", "")).unwrap();
    let mut page = Page::new();
    page.ask(json!({"type": "shelve", "files": files}));
    let blocks = [json!({"kind": "note", "text": note})];
    let (html, _) = page.ask(json!({"type": "notes", "folder": "course/week", "blocks": blocks}));
    let html = html[0].as_str().unwrap();
    assert!(
        html.contains(r#"<img src="data:image/svg+xml;base64,PHN2Zy8+" alt="A plan""#),
        "{html}"
    );
    assert!(html.contains(r#"<a href="lost.svg">Lost</a>"#), "{html}");
    assert!(html.contains(r#"<a href="100%25.md">All</a>"#), "{html}");
}
