//! Pictures that a reader can walk, for pages that need nothing from outside.

use serde_json::{Value, json};

use super::figure::{TOKEN_DOTS, TOKEN_RADIUS};
use super::text::{escape_xml, printable};
use super::{Diagram, Panel, Picture, Theme};

/// A whole page around `body`, which may hold any number of [`walkable`] figures.
pub fn page(title: &str, style: &str, body: &str) -> String {
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<title>{}</title>\n\
         <style>\n{}{style}</style>\n</head>\n<body>\n{body}<script>\n{}</script>\n</body>\n</html>\n",
        escape_xml(&printable(title)),
        include_str!("walker.css"),
        include_str!("walker.js")
    )
}

pub fn walkable(picture: &Picture) -> String {
    let theme = if picture.look.theme == Theme::Dark { " dark" } else { "" };
    let svg = picture.svg();
    let Some(panels) = picture.panels.iter().map(behaviour).collect::<Option<Value>>() else {
        return format!("<figure class=\"chart{theme}\">\n{svg}</figure>\n");
    };
    let panels = escape_xml(&panels.to_string());
    format!("<figure class=\"walker{theme}\" data-panels=\"{panels}\">\n{svg}</figure>\n")
}

/// What `walker.js` needs to know of a panel beyond its drawing; `None` if it cannot be walked.
fn behaviour(panel: &Panel) -> Option<Value> {
    let action =
        |label: &str, silent: bool| if silent { "τ".to_owned() } else { printable(label) };
    let caption = printable(&panel.caption);
    Some(match &panel.diagram {
        Diagram::Chart(_) => return None,
        Diagram::System { states, edges } => json!({
            "caption": caption,
            "start": states.iter().position(|state| state.current).or(states.iter().position(|state| state.initial)).unwrap_or(0),
            "states": Value::from_iter(states.iter().enumerate().map(|(index, state)| {
                let goes_on = state.goes_on || edges.iter().any(|edge| edge.source == index && edge.unlisted > 0);
                json!({"name": printable(&state.name), "terminating": state.terminating, "goesOn": goes_on})
            })),
            "arrows": Value::from_iter(edges.iter().map(|edge| {
                json!({"source": edge.source, "target": edge.target, "label": action(&edge.label, edge.silent)})
            })),
        }),
        Diagram::Net { places, transitions } => {
            // Counts are strings, since JSON numbers are exact only up to 2^53.
            let arcs = |arcs: &[(usize, u64)]| {
                Value::from_iter(
                    arcs.iter().map(|(place, weight)| json!([place, weight.to_string()])),
                )
            };
            json!({
                "caption": caption,
                "dots": TOKEN_DOTS.map(|dots| Value::from_iter(dots.iter().map(|dot| json!([dot.x, dot.y, TOKEN_RADIUS])))),
                "places": Value::from_iter(places.iter().map(|place| {
                    json!({"name": printable(&place.name), "tokens": place.tokens.to_string(), "goesOn": place.goes_on})
                })),
                "boxes": Value::from_iter(transitions.iter().map(|each| {
                    json!({"label": action(&each.label, each.silent), "inputs": arcs(&each.inputs), "outputs": arcs(&each.outputs)})
                })),
            })
        }
    })
}
