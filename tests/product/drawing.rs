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
