//! What `draw` shows and `export` writes, in words.

use serde_json::json;

use super::claims::{capitalised, relatedness};
use super::{Explain, Fields, Gist, fields};
use crate::base::markup::{Line, counted, grouped};
use crate::session::answer::Verdict;
use crate::session::answer::pictures::{
    Cut, Diagram, Drawing, DrawingAnswer, DrawnComparison, DrawnPanel, Likeness, Typeset,
};

pub const ABOUT_CLASSES: &str = "States with the same class number are related.";

impl Explain for DrawingAnswer {
    fn lines(&self) -> Vec<Line> {
        match self {
            DrawingAnswer::Drawing(drawing) => {
                let note = about_marks(drawing).map(Line::from);
                drawing.panels.iter().map(summary).chain(note).collect()
            }
            DrawingAnswer::Export { holds: Some(typeset), .. } => about_typeset(typeset),
            DrawingAnswer::Export { cuts, .. } => {
                let partial = |&cut| text!["The picture is partial: ", about_cut(cut), "."];
                cuts.iter().map(partial).collect()
            }
        }
    }

    fn tips(&self) -> Vec<Line> {
        let DrawingAnswer::Export { path, .. } = self else { return Vec::new() };
        vec![text![format!("Wrote {path}.")]]
    }

    fn fields(&self) -> Fields {
        let DrawingAnswer::Export { path, .. } = self else { return Fields::new() };
        fields(json!({ "path": path }))
    }

    fn facts(&self) -> Vec<String> {
        let DrawingAnswer::Drawing(drawing) = self else { return Vec::new() };
        // Word by word, since a line may be broken anywhere.
        let sizes = drawing.panels.iter().map(|panel| size(panel)[0].clone());
        let words = sizes.flat_map(|it| Vec::from_iter(it.split(' ').map(String::from)));
        let verdict = drawing.comparison.iter().map(about_comparison);
        words.chain(verdict.filter_map(|it| Some(it.split_once('.')?.0.to_string()))).collect()
    }

    fn gist(&self) -> Option<Gist> {
        let DrawingAnswer::Export { path, .. } = self else { return None };
        // The first wording cut a graph for Graphviz short, and said so.
        path.to_lowercase().ends_with(".dot").then(|| Gist::bare(2))
    }
}

fn about_typeset(typeset: &Typeset) -> Vec<Line> {
    let exported = |what: &str, from: &str| text![format!("Exported the {what} from `{from}`.")];
    match typeset {
        Typeset::Calculation { statement, omitted: 0 } => vec![exported("calculation", statement)],
        Typeset::Calculation { statement, omitted } => vec![
            exported("calculation", statement),
            text![format!(
                "It lacks {}. For all, raise `max_lines` and calculate again.",
                counted(*omitted, "step")
            )],
        ],
        Typeset::RecursionProof { statement, outlined } if outlined.is_empty() => {
            vec![exported("proof", statement)]
        }
        Typeset::RecursionProof { statement, outlined } => vec![
            exported("outline", statement),
            text![format!(
                "It lacks the steps of {}. For all, prove it with `verbose`.",
                counted(outlined.len(), "part")
            )],
        ],
        Typeset::Derivation { statement } => vec![exported("derivation", statement)],
        Typeset::Rules { operator, count } => {
            vec![text![format!("Exported the {} of `{operator}`.", counted(*count, "rule"))]]
        }
    }
}

fn size(panel: &DrawnPanel) -> [String; 2] {
    match &panel.diagram {
        Diagram::System { states, edges } => {
            let transitions = edges.iter().map(|edge| 1 + edge.unlisted).sum();
            [counted(states.len(), "state"), counted(transitions, "transition")]
        }
        Diagram::Net { places, transitions } => {
            [counted(places.len(), "place"), counted(transitions.len(), "transition")]
        }
        Diagram::Chart(chart) => {
            [counted(chart.components.len(), "component"), counted(chart.events.len(), "step")]
        }
    }
}

fn summary(panel: &DrawnPanel) -> Line {
    let size = size(panel);
    let what = match panel.diagram {
        Diagram::Chart(_) => "A sequence chart of a path of ",
        _ => "A picture of ",
    };
    text![what, panel.caption.as_str(), ": ", panel.cut.map_or(size.join(", "), about_cut), "."]
}

pub fn about_cut(cut: Cut) -> String {
    let around = |states, centre| {
        format!(
            "only the {} around {centre}; grey shows where the system continues",
            counted(states, "state")
        )
    };
    match cut {
        Cut::AroundStart { states } => around(states, "the start"),
        Cut::AroundEndOfPath { states } => around(states, "the end of the path"),
        Cut::Net { places, all_places, transitions, all_transitions } => format!(
            "only {places} of {} places and {transitions} of {} transitions",
            grouped(all_places),
            grouped(all_transitions)
        ),
        Cut::Path { steps, all_steps } => {
            format!("only the last {} of {} steps", grouped(steps), grouped(all_steps))
        }
    }
}

pub fn about_marks(drawing: &Drawing) -> Option<String> {
    let (Some(formula), Diagram::System { states, .. }) =
        (&drawing.formula, &drawing.panels[0].diagram)
    else {
        return drawing.comparison.as_ref().map(about_comparison);
    };
    let count = |verdict| states.iter().filter(|state| state.verdict == Some(verdict)).count();
    let doubt = match count(Verdict::Unknown) {
        0 => String::new(),
        unknown => format!(" For {unknown} with a ?, it is unknown."),
    };
    let share = format!("{} of {}", count(Verdict::True), states.len());
    Some(format!("The states that satisfy {formula} are green: {share}.{doubt}"))
}

fn about_comparison(DrawnComparison { relation, outcome }: &DrawnComparison) -> String {
    let fact = |holds| capitalised(relatedness(*relation, holds, None));
    match outcome {
        Likeness::RelatedByClasses => format!("{}. {ABOUT_CLASSES}", fact(true)),
        Likeness::Related => format!("{}.", fact(true)),
        Likeness::Different => format!("{}. The marked steps lead to the difference.", fact(false)),
        Likeness::TooLarge => "The two are too large to be compared in a picture.".to_string(),
    }
}
