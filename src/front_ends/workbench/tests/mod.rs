mod course;
mod histories;
mod types;

use std::cell::{Cell, RefCell};

use super::*;
use crate::session::notebook;

thread_local! {
    static MESSAGES: RefCell<Vec<Value>> = const { RefCell::new(Vec::new()) };
    /// The time, and how far it moves each time that it is read.
    static CLOCK: Cell<(Duration, Duration)> = Cell::default();
}

const MACHINES: &str = "act coin, tea, coffee
Machine = coin . (tea + coffee) . Machine
Moody = coin . tea . Moody + coin . coffee . Moody
";

/// With the cells that have been run.
struct Page(Workbench, Vec<Value>);

fn clock() -> Duration {
    let (now, step) = CLOCK.get();
    CLOCK.set((now + step, step));
    now
}

fn cells(codes: &[&str]) -> Value {
    codes.iter().map(|code| json!({"code": code})).collect()
}

fn text(lines: &Value) -> String {
    let line = |line: &Value| {
        String::from_iter(line.as_array().unwrap().iter().map(|it| it[1].as_str().unwrap()))
    };
    Vec::from_iter(lines.as_array().unwrap().iter().map(line)).join("\n")
}

impl Page {
    fn new() -> Page {
        let send = |text: &str| {
            MESSAGES.with_borrow_mut(|all| all.push(serde_json::from_str(text).unwrap()))
        };
        Page(Workbench::new(Platform { clock, memory_in_use: || 0, send }), Vec::new())
    }

    /// The result, with the messages of this type that came before it.
    fn listen(&mut self, request: Value, kind: &str) -> (Value, Vec<Value>) {
        self.0.serve(&request.to_string());
        let mut messages = MESSAGES.take();
        let mut last = messages.pop().unwrap();
        assert_eq!(last["type"], "done", "{last}");
        messages.retain(|it| it["type"] == kind);
        (last["content"].take(), messages.iter_mut().map(|it| it["content"].take()).collect())
    }

    fn ask(&mut self, request: Value) -> (Value, Vec<Value>) {
        self.listen(request, "reply")
    }

    /// In a new cell.
    fn run(&mut self, code: &str) -> (Value, Vec<Value>) {
        self.1.push(json!({"code": code}));
        self.ask(json!({"type": "run", "cells": self.1, "has_pictures": true}))
    }

    fn click(&mut self, statement: &str) -> (Value, Vec<Value>) {
        let click =
            json!({"type": "click", "cells": self.1, "statement": statement, "may_join": true});
        let (result, replies) = self.ask(click);
        if result["code"].is_string() {
            self.1.last_mut().unwrap()["code"] = result["code"].clone();
        }
        (result, replies)
    }

    fn activity(&mut self, code: &str) -> Value {
        self.run(code).0["activity"].take()
    }

    fn scene(&mut self, code: &str) -> Value {
        self.run(code).1.pop().unwrap()["scene"].take()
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
        page.run(model);
        ["1", "1", "back", "2", "1", "path"].map(|statement| {
            for index in 0..options {
                page.ask(json!({"type": "anticipate", "index": index}));
            }
            page.click(statement)
        })
    };
    let plain = walk(0);
    assert_eq!([&plain[1].0["ran"]["status"], &plain[4].0["refusal"]["status"]], ["ok", "error"]);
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
fn compare_all_shows_the_difference_that_it_explains() {
    let scene = Page::new().scene("act a, b; compare a . b + a . delta, a . b all");
    let end = &scene["frames"].as_array().unwrap().last().unwrap()["marks"][0]["current"];
    assert_eq!(title(&scene["stages"][0], end), "delta");
    let scene = Page::new().scene("act a; compare tau . a, a all");
    assert_eq!(scene["game"], "game rweak tau . a, a");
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
fn a_stopped_cell_keeps_what_it_defined_before() {
    let stopped = json!({"start": 17, "end": 23, "cause": "stopped"});
    let cells = json!([{"code": "act a\nX = a . X; info X\nY = a", "stopped": stopped}]);
    let (store, _) = Page::new().ask(json!({"type": "store", "cells": cells}));
    assert_eq!(Vec::from_iter(store.as_array().unwrap().iter().map(|it| &it["name"])), ["a", "X"]);
}

#[test]
fn a_stopped_cell_is_not_taken_for_the_whole_cell() {
    let mut page = Page::new();
    let stopped = json!({"start": 7, "end": 13, "cause": "stopped"});
    page.1.push(json!({"code": "act a; info a; Y = a", "stopped": stopped}));
    assert_eq!(
        page.ask(json!({"type": "run", "cells": page.1, "has_pictures": false})).0["status"],
        "error"
    );
    page.1[0]["stopped"] = Value::Null;
    assert_eq!(page.run("info Y").0["status"], "ok");
}

#[test]
fn a_slow_cell_is_run_once() {
    CLOCK.set((Duration::ZERO, Duration::from_millis(30)));
    let mut page = Page::new();
    page.run("act a; C(n) = when n < 5000: a . C(n + 1); check deadlock_free(C(0))");
    page.run("step a . a");
    let edited = cells(&[page.1[0]["code"].as_str().unwrap(), "step a"]);
    let run = json!({"type": "run", "cells": edited, "has_pictures": true});
    let click = json!({"type": "click", "cells": page.1, "statement": "1", "may_join": false});
    assert!(page.listen(run.clone(), "progress").1.is_empty());
    assert!(page.listen(click, "progress").1.is_empty());
    assert!(!Page::new().listen(run, "progress").1.is_empty());
}

#[test]
fn a_refused_click_does_not_run_its_cell_again() {
    CLOCK.set((Duration::ZERO, Duration::from_millis(30)));
    let mut page = Page::new();
    page.run("act a; C(n) = when n < 5000: a . C(n + 1); check deadlock_free(C(0)); step a . a");
    assert!(page.click("9").0["code"].is_null());
    let click = json!({"type": "click", "cells": page.1, "statement": "1", "may_join": false});
    let (result, progress) = page.listen(click, "progress");
    assert!(result["code"].is_string() && progress.is_empty(), "{result}");
}

#[test]
fn a_click_is_no_action_of_the_same_name() {
    let mut page = Page::new();
    page.run("act forth, back; S = forth . back . S; step S");
    page.click("do forth");
    let (result, _) = page.click("back");
    assert!(result["code"].as_str().unwrap().ends_with("do forth; :back"), "{result}");
    assert_eq!(result["ran"]["activity"]["path"]["length"], 0);
}

#[test]
fn a_walk_beyond_the_limit_on_replies_keeps_its_picture() {
    let (ran, replies) = Page::new().run(&format!("act a; X = a . X; step X{}", "; 1".repeat(600)));
    assert_eq!((replies.len(), &ran["unshown"]), (500, &json!(102)));
    assert_eq!([&ran["tail"][0]["part"], &ran["activity"]["type"]], ["move", "walk"]);
}

#[test]
fn an_error_names_its_line_and_another_cell() {
    let mut page = Page::new();
    page.run("act a\n\nP = a . Q");
    let (_, own) = page.run("\n\n\ncheck a ~ b");
    let (_, other) = page.run("info P");
    let [own, other] = [&own, &other].map(|replies| replies[0]["error"].as_str().unwrap());
    assert!(own.contains("4 | check a ~ b") && !own.contains("cell"), "{own}");
    assert!(other.contains("cell 1:3:9"), "{other}");
}

#[test]
fn a_script_keeps_the_statements_before_an_error() {
    let code = |text: &str| json!({"kind": "code", "text": text, "marks": ["fails"]});
    let blocks = [code("act a"), code(""), code("P = a\nchek P ~ P\nQ = a")];
    let (script, _) =
        Page::new().ask(json!({"type": "record", "blocks": blocks, "format": "script"}));
    assert_eq!(script["text"], "act a\n\nP = a\n# chek P ~ P\n# Q = a\n");
    assert_eq!(script["commented"], json!([2]));
}

#[test]
fn notes_stay_apart_and_hold_nothing_of_jupyter() {
    let notes = ["One", "Two\n\n    <!-- -->"].map(|text| Block::Note { text: text.to_string() });
    assert_eq!(documents::blocks(&documents::write(&notes)), notes);
    let cell =
        |id, source| json!({"id": id, "cell_type": "markdown", "metadata": {}, "source": source});
    let cells = [cell("a1", "One"), cell("b2", "Two\n\n    <!-- -->")];
    let jupyter = json!({"nbformat": 4, "nbformat_minor": 5, "metadata": {}, "cells": cells});
    let read = documents::read("a.ipynb", jupyter.to_string().as_bytes()).ok().unwrap();
    assert_eq!(json!(read)["blocks"], json!(notes));
}

#[test]
fn a_slow_question_above_hides_no_typo_and_invents_no_error() {
    CLOCK.set((Duration::ZERO, Duration::from_millis(5)));
    let above =
        cells(&["act a; C(n) = when n < 99999: a . C(n + 1); check deadlock_free(C(0)); D = a"]);
    let mut page = Page::new();
    let mut lint = |code| page.ask(json!({"type": "lint", "cells": above, "code": code})).0;
    assert_eq!(lint("step path; check D ~ a"), json!([]));
    assert_eq!(lint("normalize a; export proof to \"f.tex\""), json!([]));
    assert_eq!(lint("step E")[0]["from"], 5);
}

#[test]
fn no_note_can_swallow_or_add_a_cell() {
    for note in ["```\nopen", "<!-- open", "````acp\nreset\n````", "~~~~~\nopen", "<script>"] {
        let cell = Block::Code { text: "act a".to_string(), marks: Vec::new(), stopped: None };
        let blocks = [Block::Note { text: note.to_string() }, cell];
        let cells = notebook::cells(&documents::write(&blocks));
        assert_eq!(Vec::from_iter(cells.iter().map(|it| &it.code)), ["act a\n"], "{note}");
        assert_eq!(documents::notes(&blocks, &mut |_| None).html.len(), 2, "{note}");
    }
}

#[test]
fn a_slip_is_placed_in_the_cell_that_has_it() {
    let mut page = Page::new();
    page.run("act a # 😀\nP = a . P + when false: a . Q");
    let slips = &page.run("info P").1[0]["slips"];
    assert_eq!([&slips[0][0], &slips[0][1]["from"], &slips[0][1]["to"]], [1, 39, 40]);
}

#[test]
fn problems_are_placed_in_the_units_of_the_editor() {
    let code = "act a # 😀\ncheck a ~ nothing";
    let (problems, _) = Page::new().ask(json!({"type": "lint", "cells": [], "code": code}));
    assert_eq!([&problems[0]["from"], &problems[0]["to"]], [21, 28]);
}
