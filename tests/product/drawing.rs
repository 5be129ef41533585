//! Pictures for slides, and sequence charts.

use crate::*;

fn exported(statements: &str, name: &str) -> String {
    let folder = folder(&[]);
    acplab(folder.path(), &["-e", statements]).ends(0, &[]);
    read(&folder, name)
}

fn texts(svg: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(svg).unwrap();
    let texts = document.descendants().filter(|node| node.has_tag_name("text"));
    texts.filter_map(|node| node.text().map(str::to_owned)).collect()
}

const LONG: &str = "act a, b; Short = a . b . b . b . b . b . b . b . b . Short";

#[test]
fn only_a_long_name_gives_way_to_a_number() {
    let shown = texts(&exported(&format!("{LONG}; export Short to \"p.svg\""), "p.svg"));
    for text in ["Short", "b . Short", "1", " 1  b . b . b . b . b . b . b . b . Short"] {
        assert!(shown.contains(&text.to_string()), "no `{text}` in {shown:?}");
    }
}

#[test]
fn title_and_legend_can_be_left_out() {
    for kind in ["svg", "dot", "tikz"] {
        let picture = |options: &str| {
            let name = format!("p.{kind}");
            exported(
                &format!("{LONG}; Title = Short; export Title + Title, a to \"{name}\" {options}"),
                &name,
            )
            .replace("\\ ", " ")
        };
        let has = |options: &str| {
            let text = picture(options);
            ["Title + Title", "not strongly"].map(|words| {
                if kind == "svg" {
                    texts(&text).join(" ").matches(words).count()
                } else {
                    text.matches(words).count()
                }
            })
        };
        let [title, note] = has("");
        assert_eq!(note, 1, "{kind}");
        assert_eq!(has("without title"), [title - 1, 1], "{kind}");
        assert_eq!(has("without legend, title"), [title - 1, 0], "{kind}");
    }
}

#[test]
fn peterson_fits_a_screen() {
    let svg = exported("use mutex; export Peterson to \"p.svg\"", "p.svg");
    let document = roxmltree::Document::parse(&svg).unwrap();
    let width: usize = document.root_element().attribute("width").unwrap().parse().unwrap();
    assert!(width <= 1920, "{width}");
}

#[test]
fn graphviz_gets_the_whole_system() {
    let dot = exported("act a; export par i in 1..7: a(i) to \"p.dot\"", "p.dot");
    assert_eq!(dot.matches("shape=ellipse").count(), 1 << 7);
    assert_eq!(dot.matches(" [label=\"a(").count(), 7 << 6);
    assert!(exported("act a; export sum i in 1..20: a(i) to \"p.dot\"", "p.dot").contains("a(20)"));
    let endless = "act a; X(n) = a . X(n + 1); set max_states 900; export X(0) to \"p.dot\"";
    acplab(folder(&[]).path(), &["-e", endless]).ends(0, &["partial", "500 states"]);
}

const SHOP: &str = "act bake, give, take, pass; comm give | take = pass
    Seller = take . Seller; Baker = bake . give . Baker
    Shop = hide({pass}, encap({give, take}, Seller || Baker))";

#[test]
fn a_chart_has_a_line_for_each_component_and_an_arrow_from_the_sender() {
    let reply = succeeds(&mut session(SHOP), "step Shop; 1; 1; draw path");
    let chart = &reply["answer"]["panels"][0]["diagram"];
    assert_eq!(chart["components"], serde_json::json!(["Seller", "Baker"]));
    let events = serde_json::json!([
        {"number": 1, "label": "bake", "silent": false, "movers": [1]},
        {"number": 2, "label": "pass", "silent": true, "movers": [1, 0]},
    ]);
    assert_eq!(chart["events"], events);
}

#[test]
fn a_chart_marks_a_loop_or_a_deadlock_in_every_format() {
    let looping = format!("{SHOP}; check divergence_free(hide({{bake}}, Shop))");
    for (statements, word) in
        [(&looping[..], "loop"), ("act a; find deadlock in a . delta", "deadlock")]
    {
        for kind in ["svg", "html", "tikz"] {
            let name = format!("p.{kind}");
            let text = exported(&format!("{statements}; export path to \"{name}\""), &name);
            assert!(
                text.contains(&format!(">{word}<")) || text.contains(&format!("{{{word}}}")),
                "{text}"
            );
        }
    }
    says(
        &mut session(SHOP),
        "step Shop; export path to \"p.dot\"",
        Status::Error,
        &["sequence chart"],
    );
    says(&mut session("act a; path = a"), "draw path", Status::Ok, &["A picture of path"]);
}

#[test]
fn a_long_path_is_shown_by_its_end() {
    says(
        &mut session(SHOP),
        "step Shop; random 2000; draw path",
        Status::Ok,
        &["last 80 of 2,000 steps"],
    );
}

#[test]
fn every_class_has_its_number_in_every_format() {
    // A cycle of n different actions has n classes, and the unrolled cycle has each twice.
    for count in [2, 20] {
        let model = format!(
            "act a; X(n) = a(n) . X((n + 1) % {count})
            Y(n) = a(n % {count}) . Y((n + 1) % (2 * {count}))"
        );
        for kind in ["svg", "dot", "tikz"] {
            let name = format!("p.{kind}");
            let text = exported(&format!("{model}; export X(0), Y(0) to \"{name}\""), &name);
            for class in 1..=count {
                assert_eq!(text.matches(&format!("[{class}]")).count(), 3, "{kind}: {class}");
            }
        }
    }
}

#[test]
fn a_picture_can_be_dark_or_transparent() {
    let picture = |kind: &str, look: &str| {
        let name = format!("p.{kind}");
        exported(&format!("act a; export a . a to \"{name}\" {look}"), &name).to_lowercase()
    };
    let background = |look: &str| {
        let svg = picture("svg", look);
        let document = roxmltree::Document::parse(&svg).unwrap();
        let paper = document.root_element().children().find(|it| it.has_tag_name("rect"));
        paper.map(|it| it.attribute("fill").unwrap().to_string())
    };
    assert_eq!(background("").as_deref(), Some("#ffffff"));
    assert_eq!(background("as dark").as_deref(), Some("#171b22"));
    assert_eq!(background("without background as dark"), None);
    assert!(picture("dot", "without background").contains("bgcolor=\"transparent\""));
    for kind in ["svg", "dot", "tikz"] {
        let dark = picture(kind, "as dark without title");
        assert!(dark.contains("e3e7ed") && !dark.contains("1b1f24"), "{kind}: {dark}");
    }
    says(&mut session("act a; step a"), "draw as dark", Status::Ok, &["A picture of a"]);
    says(&mut session("act a"), "export a to \"p.aut\" as dark", Status::Error, &["for pictures"]);
}

#[test]
fn a_crowd_of_transitions_is_counted_whole() {
    for (count, more) in [(150, "and 143 more"), (3_000, "and 2,993 more")] {
        let process = format!("sum i in 1..{count}: a(i) . b");
        let shown = texts(&exported(&format!("act a, b; export {process} to \"p.svg\""), "p.svg"));
        assert!(shown.contains(&more.to_string()), "{shown:?}");
        assert_eq!(shown.iter().filter(|it| *it == "b").count(), 2, "a state and an arrow");
    }
    let reply = "draw sum i in 1..3000: a(i) . a";
    says(&mut session("act a"), reply, Status::Ok, &["3 states, 3,001 transitions"]);
}

#[test]
fn a_path_with_a_number_is_the_evidence_whatever_is_called_path() {
    let session = &mut session("act a, b, c; path = c; L = a . b; R = a . c; check L ~_tr R");
    says(session, "draw path", Status::Ok, &["A picture of path"]);
    says(session, "draw path 1", Status::Ok, &["a path of L"]);
    says(session, "draw path 2 without title", Status::Ok, &["a path of R"]);
    says(session, "draw path 3", Status::Error, &["no option 3"]);
    says(session, "export path 2 to \"p.dot\"", Status::Error, &["sequence chart"]);
    let svg = exported("act a, b; R = a . a; check a . b ~ R; export path 2 to \"p.svg\"", "p.svg");
    assert!(texts(&svg).contains(&"R".to_string()));
}

#[test]
fn a_walk_along_evidence_is_called_as_in_the_question() {
    let session = &mut session("use philosophers; act a; Dinner = Table(2)");
    for (question, name) in [
        ("check deadlock_free(Table(2)); step path", "Table(2)"),
        ("check Dinner |= [any*]<any>true; step path", "Dinner"),
        ("check a ~ Dinner || a . a; step path 2", "Dinner || a . a"),
    ] {
        let reply = succeeds(session, &format!("{question}; draw"));
        assert_eq!(reply["answer"]["panels"][0]["caption"], name);
    }
}
