use super::figure::{Crowds, Ends, Figure};
use super::geometry::Rect;
use super::layout::{Layout, Width};
use super::*;

const HOSTILE: &str = "<b>&x_1\\";

fn system(size: usize, edges: impl IntoIterator<Item = (usize, String, usize)>) -> Diagram {
    let state = |index: usize| StateNode {
        name: index.to_string(),
        initial: index == 0,
        ..StateNode::default()
    };
    let arrow = |(source, label, target)| Arrow {
        source,
        target,
        silent: label == "tau",
        label,
        ..Arrow::default()
    };
    Diagram::System {
        states: (0..size).map(state).collect(),
        edges: edges.into_iter().map(arrow).collect(),
    }
}

fn counter(bound: usize) -> Diagram {
    system(
        bound + 1,
        (0..bound).flat_map(|n| [(n, "inc".to_owned(), n + 1), (n + 1, "dec".to_owned(), n)]),
    )
}

fn random_diagram(seed: u64) -> Diagram {
    let mut random = fastrand::Rng::with_seed(seed);
    let size = random.usize(1..10);
    let word = |random: &mut fastrand::Rng| "w".repeat(random.usize(1..14));
    let count = random.usize(..2 * size);
    if seed.is_multiple_of(4) {
        let places = (0..size)
            .map(|_| Place { name: word(&mut random), tokens: random.u64(..8), goes_on: false })
            .collect();
        let arcs = |random: &mut fastrand::Rng| vec![(random.usize(..size), random.u64(1..3))];
        let transition = |_| NetTransition {
            label: word(&mut random),
            silent: false,
            inputs: arcs(&mut random),
            outputs: arcs(&mut random),
        };
        return Diagram::Net { places, transitions: (0..count / 2).map(transition).collect() };
    }
    let edge = |_| {
        let (a, b) = (random.usize(..size), random.usize(..size));
        let acyclic = seed % 4 == 1;
        if acyclic { (a.min(b), word(&mut random), a.max(b)) } else { (a, word(&mut random), b) }
    };
    let mut diagram = system(size, (0..count).map(edge));
    if let Diagram::System { states, .. } = &mut diagram {
        for state in states {
            (state.name, state.terminating) = (word(&mut random), random.u8(..5) == 0);
            (state.deadlock, state.goes_on) = (random.u8(..5) == 0, random.u8(..5) == 0);
        }
    }
    diagram
}

fn picture(caption: &str, diagram: Diagram) -> Picture {
    Picture {
        panels: vec![Panel { caption: caption.to_owned(), note: None, diagram }],
        ..Picture::default()
    }
}

fn shapes(diagram: &Diagram) -> Figure {
    Figure::of(diagram, Crowds::Counted).unwrap()
}

fn written(extension: &str, picture: &Picture) -> String {
    FORMATS.iter().find(|(known, _)| *known == extension).unwrap().1(picture)
}

fn svg_texts(svg: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(svg).unwrap();
    let texts = document.descendants().filter(|node| node.has_tag_name("text"));
    texts.filter_map(|node| node.text().map(str::to_owned)).collect()
}

fn assert_nothing_covered(diagram: &Diagram) {
    let figure = shapes(diagram);
    let layout = Layout::of(&figure, Width::Full);
    let texts: Vec<Rect> = layout.texts(&figure).map(|(_, rect)| rect).collect();
    let wanted = figure
        .links
        .iter()
        .map(|link| &link.label)
        .chain(figure.nodes.iter().map(|node| &node.tag));
    assert_eq!(texts.len(), wanted.filter(|lines| !lines.is_empty()).count());
    let boxes: Vec<_> = layout.nodes.iter().chain(&texts).map(|rect| rect.corners()).collect();
    for (index, [low, high]) in boxes.iter().enumerate() {
        for [other_low, other_high] in &boxes[..index] {
            let apart = high.x <= other_low.x
                || other_high.x <= low.x
                || high.y <= other_low.y
                || other_high.y <= low.y;
            assert!(apart, "{diagram:?}");
        }
    }
    for (link, curve) in figure.links.iter().zip(&layout.curves) {
        if let Ends::Between(source, target) = link.ends {
            let touches = |node: usize, t: f64| {
                layout.nodes[node].grown(0.1).overlaps(&Rect::around([curve.at(t)]))
            };
            assert!(touches(source, 0.0) && touches(target, 1.0), "{diagram:?}");
        }
    }
}

#[test]
fn no_text_or_node_covers_another() {
    (0..120).map(random_diagram).for_each(|diagram| assert_nothing_covered(&diagram));
}

#[test]
fn extreme_shapes_are_untangled_too() {
    let label = |a: usize, b: usize| format!("send({a}, {b})");
    assert_nothing_covered(&system(6, (0..36).map(|n| (n / 6, label(n / 6, n % 6), n % 6))));
    assert_nothing_covered(&system(
        25,
        (1..25).flat_map(|n| [(0, label(0, n), n), (n, label(n, 0), 0)]),
    ));
    assert_nothing_covered(&system(40, (1..40).map(|n| (0, label(0, n), n))));
    assert_nothing_covered(&counter(60));
    assert_nothing_covered(&Diagram::Net { places: Vec::new(), transitions: Vec::new() });
}

#[test]
fn a_counter_is_a_row_with_opposite_arrows_on_either_side() {
    let figure = shapes(&counter(3));
    let layout = Layout::of(&figure, Width::Full);
    assert!(
        layout.nodes.windows(2).all(|pair| pair[0].centre.x < pair[1].centre.x && pair[0].centre.y == pair[1].centre.y)
    );
    for (lines, rect) in layout.texts(&figure) {
        assert_eq!(rect.centre.y < layout.nodes[0].centre.y, lines[0].content == "inc");
    }
}

#[test]
fn arrows_without_cycles_point_down() {
    let figure = shapes(&system(
        5,
        [(0, 1), (0, 2), (1, 3), (2, 3), (3, 4), (0, 4)].map(|(a, b)| (a, "a".to_owned(), b)),
    ));
    let nodes = Layout::of(&figure, Width::Full).nodes;
    assert!(figure.pairs().all(|(source, target)| nodes[source].centre.y < nodes[target].centre.y));
}

#[test]
fn parallel_transitions_share_an_arrow_and_a_crowd_is_counted() {
    let svg = picture("P", system(2, (0..20).map(|n| (0, format!("a({n})"), 1)))).svg();
    assert_eq!(
        svg.matches("class=\"link\"").count(),
        2,
        "one arrow for the transitions and one into the initial state"
    );
    assert!(svg_texts(&svg).contains(&"and 13 more".to_owned()));
}

#[test]
fn long_names_move_to_a_legend() {
    let name = "encap({s, r}, Left || Right || Middle)";
    let states = vec![StateNode { name: name.to_owned(), ..StateNode::default() }];
    assert_eq!(
        svg_texts(&picture("P", Diagram::System { states, edges: Vec::new() }).svg()),
        ["0", "P", &format!(" 0  {name}")]
    );
}

#[test]
fn hostile_text_stays_text() {
    let hostile = picture(
        HOSTILE,
        system(1, [(0, HOSTILE.to_owned(), 0), (0, "\"</script>\u{1b}".to_owned(), 0)]),
    );
    assert_eq!(svg_texts(&hostile.svg()), ["0", HOSTILE, "\"</script>\\u{1b}", HOSTILE]);
    let html = written("html", &hostile);
    assert!(!html.contains("<b>") && html.matches("</script>").count() == 1);
    assert!(written("dot", &hostile).contains(r#"label="<b>&amp;x_1\\\n\"</script>\\u{1b}""#));
    assert!(
        written("tikz", &hostile).contains(r"{{\char60}b{\char62}{\char38}x{\char95}1{\char92}}")
    );
}
