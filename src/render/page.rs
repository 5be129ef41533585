//! A notebook as one HTML page that needs nothing from outside.

use std::path::Path;

use pulldown_cmark::{CowStr, Event, Options, Parser, Tag, TagEnd, html};

use super::highlighted;
use crate::formats::notebook::{self, Cell};
use crate::markup::{Line, Style, printable};
use crate::picture::{self, escape_xml};
use crate::session::{Reply, Session, Status};
use crate::syntax::Look;

/// Styles are inline, since Jupyter shows the same HTML without our style sheet.
pub fn lines(class: &str, lines: &[Line]) -> String {
    let piece = |(style, text): &(Style, String)| {
        let look = match style {
            Style::Plain => return escape_xml(&printable(text)),
            Style::Action => "color:#a35a00",
            Style::State => "color:#0b7285",
            Style::Code => "font-weight:600",
            Style::Keyword => "color:#8250df;font-weight:600",
            Style::Good => "color:#1a7f37;font-weight:600",
            Style::Bad => "color:#cf222e;font-weight:600",
            Style::Doubt => "color:#9a6700;font-weight:600",
            Style::Dim => "color:#6e7781",
            Style::Mark => "color:#0b7285;background:#fff3bf",
        };
        format!("<span style=\"{look}\">{}</span>", escape_xml(&printable(text)))
    };
    let body =
        Vec::from_iter(lines.iter().map(|line| line.0.iter().map(piece).collect::<String>()))
            .join("\n");
    if lines.is_empty() { String::new() } else { format!("<pre class=\"{class}\">{body}</pre>\n") }
}

/// The page, and the worst status. `complain` hears of the statements that fail without being meant to.
pub fn notebook(
    text: &str,
    path: &Path,
    session: &mut Session,
    complain: &mut dyn FnMut(&Reply),
) -> (String, Status) {
    let markdown = if notebook::is_notebook(path) {
        text.to_string()
    } else {
        notebook::fenced("acp", &format!("{text}\n"))
    };
    let (cells, mut worst) = (notebook::cells(&markdown), Status::Ok);
    let mut run = |cell: &Cell| {
        let code = cell.code_in(path);
        let mut html =
            format!("<div class=\"cell\">\n{}", lines("input", &highlighted(cell.code.trim_end())));
        session.run_source(code.source, &mut |reply| {
            html += &lines(
                "diagnostic",
                &Vec::from_iter(reply.diagnostics(Look::Recorded).lines().map(Line::from)),
            );
            html += &reply
                .picture
                .as_ref()
                .map_or_else(|| lines("output", &reply.lines), picture::html::walkable);
            if reply.status != Status::Ok && !code.must_fail {
                worst = worst.max(reply.status);
                complain(&reply);
            }
        });
        html + "</div>\n"
    };
    let (mut events, mut skipped_to) = (Vec::new(), 0..0);
    for (event, range) in
        Parser::new_ext(&markdown, Options::ENABLE_TABLES | Options::ENABLE_STRIKETHROUGH)
            .into_offset_iter()
    {
        let is_code = matches!(
            event,
            Event::Start(Tag::CodeBlock(_)) | Event::End(TagEnd::CodeBlock) | Event::Text(_)
        );
        match cells.binary_search_by_key(&range.start, |cell| cell.range.start) {
            _ if is_code && skipped_to.contains(&range.start) => {}
            Ok(index) if is_code => {
                skipped_to = range.start..cells[index].end();
                events.push(Event::Html(run(&cells[index]).into()));
            }
            _ => events.extend(harmless(event)),
        }
    }
    let mut body = String::new();
    html::push_html(&mut body, events.into_iter());
    (picture::html::page(notebook::title(&markdown), include_str!("page.css"), &body), worst)
}

/// HTML in the prose is shown as text, an image becomes a link, and a link cannot run a script.
fn harmless(event: Event) -> Option<Event> {
    Some(match event {
        Event::Html(text) | Event::InlineHtml(text)
            if text.trim().starts_with("<!--") && text.trim().ends_with("-->") =>
        {
            return None;
        }
        Event::Html(text) | Event::InlineHtml(text) => Event::Text(text),
        Event::Start(
            Tag::Link { link_type, dest_url, title, id }
            | Tag::Image { link_type, dest_url, title, id },
        ) => {
            let scheme = dest_url
                .split(['/', '?', '#'])
                .next()
                .and_then(|start| start.split_once(':'))
                .map(|(scheme, _)| scheme.to_lowercase());
            let is_safe =
                scheme.is_none_or(|scheme| matches!(scheme.as_str(), "http" | "https" | "mailto"));
            Event::Start(Tag::Link {
                link_type,
                dest_url: if is_safe { dest_url } else { CowStr::from("#") },
                title,
                id,
            })
        }
        Event::End(TagEnd::Image) => Event::End(TagEnd::Link),
        other => other,
    })
}
