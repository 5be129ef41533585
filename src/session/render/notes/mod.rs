//! Lecture notes in Markdown, as HTML that runs no script and fetches nothing.

pub mod hidden;
pub mod links;
mod maths;
mod tags;

use std::ops::Range;

use indexmap::IndexMap;
use pulldown_cmark::{CodeBlockKind, CowStr, Event, Options, Parser, Tag, TagEnd, html};
use rustc_hash::FxHashMap;

use crate::session::notebook::{self, Cell};
use crate::session::picture::escape_xml;
pub use hidden::without_comments;

pub const OPTIONS: Options = Options::ENABLE_TABLES
    .union(Options::ENABLE_STRIKETHROUGH)
    .union(Options::ENABLE_TASKLISTS)
    .union(Options::ENABLE_FOOTNOTES)
    .union(Options::ENABLE_MATH)
    .union(Options::ENABLE_GFM);
/// For notes whose formulas have been found already.
const WITHOUT_MATHS: Options = OPTIONS.difference(Options::ENABLE_MATH);

/// What the notes refer to.
pub trait Surroundings {
    /// The HTML in place of a cell and its output.
    fn cell(&mut self, cell: &Cell) -> String;

    /// The bytes of an image. Without them, it becomes a link.
    fn image(&mut self, address: &str) -> Option<Vec<u8>>;

    /// Where a link is to lead, if not to this address.
    fn link(&mut self, _address: &str) -> Option<String> {
        None
    }
}

pub struct Notes {
    /// From the front matter, or else the first heading.
    pub title: Option<String>,
    pub headings: Vec<Heading>,
    /// To be shown with `prose.css`.
    pub body: String,
    /// In the order of the notes.
    pub faults: Vec<Fault>,
}

/// Something that could not be shown as it was meant.
pub struct Fault {
    /// In the notes.
    pub range: Range<usize>,
    pub message: String,
}

pub struct Heading {
    pub level: usize,
    pub text: String,
    pub id: String,
}

/// Gives the bytes of the image at an address.
pub type Images<'a> = dyn FnMut(&str) -> Option<Vec<u8>> + 'a;

/// Notes whose cells are not run: `cell` stands for each.
pub fn unrun(markdown: &str, cell: &str, image: &mut Images) -> Notes {
    struct Unrun<'a, 'b>(&'a str, &'a mut Images<'b>);
    impl Surroundings for Unrun<'_, '_> {
        fn cell(&mut self, _: &Cell) -> String {
            self.0.to_string()
        }

        fn image(&mut self, address: &str) -> Option<Vec<u8>> {
            self.1(address)
        }

        /// A browser cannot decode `100%.md` as it is written.
        fn link(&mut self, address: &str) -> Option<String> {
            links::Local::of(address).map(|local| links::escaped(&local.file) + local.rest)
        }
    }
    html(markdown, &mut Unrun(cell, image))
}

pub fn html(markdown: &str, surroundings: &mut dyn Surroundings) -> Notes {
    let visible = hidden::blanked(markdown);
    let mut faults = Vec::new();
    let formulas = maths::find(&visible, &mut faults);
    let masked = maths::masked(&visible, &formulas);
    let set = maths::html(&formulas, &mut faults);
    let mut writer = Writer {
        surroundings,
        cells: notebook::cells(markdown),
        text: &masked,
        unread: Parser::new_ext(&masked, WITHOUT_MATHS).into_offset_iter(),
        events: Vec::new(),
        starts: Vec::new(),
        headings: Vec::new(),
        anchors: Default::default(),
        formulas: formulas.into_iter().map(|formula| formula.range).zip(set).collect(),
        faults,
        tags: Default::default(),
        references: IndexMap::new(),
        footnotes: FxHashMap::default(),
        recorded: 0..0,
    };
    while let Some((event, range)) = writer.unread.next() {
        writer.take(event, range);
    }
    let closing = writer.tags.closed_to(0);
    writer.raw(closing);
    writer.append_footnotes();
    let first = writer.headings.iter().find(|heading| heading.level == 1);
    let mut body = masthead(markdown, first);
    html::push_html(&mut body, writer.events.into_iter());
    let heading = first.or(writer.headings.first()).map(|heading| heading.text.clone());
    let title = hidden::entry(markdown, "title").map(str::to_string).or(heading);
    writer.faults.sort_by_cached_key(|fault| fault.range.start);
    Notes { title, headings: writer.headings, body, faults: writer.faults }
}

/// From the front matter, or else the first heading.
pub fn title(markdown: &str) -> Option<String> {
    if let Some(title) = hidden::entry(markdown, "title") {
        return Some(title.to_string());
    }
    let text = markdown[hidden::front_matter(markdown).len()..].trim_start_matches('\n');
    // The page lists every notebook before it starts, and most need no more than a line.
    let first = text.lines().next().filter(|line| line.starts_with("# ") && !line.contains('<'));
    let text = first.map_or_else(|| hidden::blanked(markdown), str::to_string);
    let events =
        Parser::new(&text).skip_while(|it| !matches!(it, Event::Start(Tag::Heading { .. })));
    let heading = events.take_while(|it| !matches!(it, Event::End(TagEnd::Heading(_))));
    Some(plain_text(&Vec::from_iter(heading)).trim().to_string()).filter(|it| !it.is_empty())
}

/// What the front matter says to the reader.
fn masthead(markdown: &str, heading: Option<&Heading>) -> String {
    let title =
        hidden::entry(markdown, "title").filter(|&it| heading.is_none_or(|own| own.text != it));
    let others = ["subtitle", "author", "date"].map(|key| hidden::entry(markdown, key));
    let entries = [title.filter(|_| heading.is_some())].into_iter().chain(others).flatten();
    let byline = Vec::from_iter(entries.map(escape_xml)).join(" · ");
    let title =
        title.filter(|_| heading.is_none()).map(|it| format!("<h1>{}</h1>\n", escape_xml(it)));
    let byline = (!byline.is_empty()).then(|| format!("<p class=\"byline\">{byline}</p>\n"));
    title.into_iter().chain(byline).collect()
}

struct Writer<'a, 'b> {
    surroundings: &'b mut dyn Surroundings,
    cells: Vec<Cell>,
    /// With its formulas masked.
    text: &'a str,
    unread: pulldown_cmark::OffsetIter<'a>,
    events: Vec<Event<'a>>,
    /// Where in `events` the open headings, footnotes and images begin.
    starts: Vec<usize>,
    headings: Vec<Heading>,
    anchors: links::Anchors,
    /// In order, each with its HTML.
    formulas: Vec<(Range<usize>, String)>,
    faults: Vec<Fault>,
    tags: tags::Tags,
    /// In the order of first mention, and how often each was mentioned.
    references: IndexMap<String, usize>,
    footnotes: FxHashMap<String, Vec<Event<'a>>>,
    /// The output block of the last cell.
    recorded: Range<usize>,
}

impl<'a> Writer<'a, '_> {
    fn take(&mut self, event: Event<'a>, range: Range<usize>) {
        match event {
            Event::Start(Tag::CodeBlock(kind)) => self.code_block(kind, range),
            Event::Start(Tag::HtmlBlock) => self.html_block(),
            Event::InlineHtml(written) => {
                let html = self.written_html(&written, range);
                self.raw(html);
            }
            Event::Text(_) if !self.formulas_in(&range).is_empty() => {
                for (piece, formula) in self.pieces(range) {
                    self.events.extend([Event::Text(piece.into()), Event::Html(formula.into())]);
                }
            }
            Event::FootnoteReference(name) => self.reference(&name),
            Event::Start(Tag::BlockQuote(Some(kind))) => {
                self.events.push(event);
                self.raw(format!("<p class=\"alert\">{kind:?}</p>\n"));
            }
            Event::Start(Tag::Link { link_type, dest_url, title, id }) => {
                let dest_url = self.destination(dest_url);
                self.events.push(Event::Start(Tag::Link { link_type, dest_url, title, id }));
            }
            Event::Start(Tag::Heading { .. } | Tag::FootnoteDefinition(_) | Tag::Image { .. }) => {
                self.starts.push(self.events.len());
                self.events.push(event);
            }
            Event::End(TagEnd::Heading(_) | TagEnd::FootnoteDefinition | TagEnd::Image) => {
                let mut element = self.events.split_off(self.starts.pop().unwrap_or_default());
                element.push(event);
                self.complete(element, range);
            }
            other => self.events.push(other),
        }
    }

    fn raw(&mut self, html: impl Into<CowStr<'a>>) {
        self.events.push(Event::Html(html.into()));
    }

    fn formulas_in(&self, range: &Range<usize>) -> &[(Range<usize>, String)] {
        let before = |at: usize| self.formulas.partition_point(|(own, _)| own.start < at);
        &self.formulas[before(range.start)..before(range.end)]
    }

    /// This part of the notes as pieces of text, each with the HTML of the formula after it.
    fn pieces(&self, range: Range<usize>) -> Vec<(&'a str, String)> {
        let mut pieces = Vec::new();
        let mut done = range.start;
        for (formula, html) in self.formulas_in(&range) {
            pieces.push((&self.text[done..formula.start], html.clone()));
            done = formula.end.min(range.end);
        }
        pieces.push((&self.text[done..range.end], String::new()));
        pieces
    }

    /// Of the HTML that the author wrote here.
    fn written_html(&mut self, written: &str, range: Range<usize>) -> String {
        if written.contains("<img ") {
            let message = "`<img>` is shown as text; for an image, write `![…](file)`".to_string();
            self.faults.push(Fault { range: range.clone(), message });
        }
        if self.formulas_in(&range).is_empty() {
            return self.tags.html(written);
        }
        let pieces = self.pieces(range).into_iter();
        pieces.map(|(piece, formula)| self.tags.html(piece) + &formula).collect()
    }

    fn code_block(&mut self, kind: CodeBlockKind<'a>, range: Range<usize>) {
        let start = range.start;
        let content = notebook::code_text(&mut self.unread);
        if let Ok(index) = self.cells.binary_search_by_key(&start, |cell| cell.range.start) {
            self.recorded = start..self.cells[index].end();
            let html = self.surroundings.cell(&self.cells[index]);
            self.raw(html);
        } else if !self.formulas_in(&range).is_empty() {
            self.raw(String::from_iter(self.formulas_in(&range).iter().map(|(_, it)| it.as_str())));
        } else if !self.recorded.contains(&start) {
            let [start, end] = [Event::Start(Tag::CodeBlock(kind)), Event::End(TagEnd::CodeBlock)];
            self.events.extend([start, Event::Text(content.into()), end]);
        }
    }

    fn html_block(&mut self) {
        let mut html = String::new();
        while let Some((Event::Html(line) | Event::Text(line), range)) = self.unread.next() {
            html += &self.written_html(&line, range);
        }
        let is_text = !html.contains('<') && !html.trim().is_empty();
        self.raw(if is_text { format!("<p>{html}</p>\n") } else { html });
    }

    fn destination(&mut self, address: CowStr<'a>) -> CowStr<'a> {
        match links::is_safe(&address) {
            true => self.surroundings.link(&address).map_or(address, CowStr::from),
            false => "#".into(),
        }
    }

    fn complete(&mut self, mut element: Vec<Event<'a>>, range: Range<usize>) {
        let text = plain_text(&element);
        let last = element.len() - 1;
        match &mut element[0] {
            Event::Start(Tag::Heading { level, id, .. }) => {
                let anchor = self.anchors.of(&text);
                *id = Some(anchor.clone().into());
                let link =
                    format!("<a class=\"anchor\" href=\"#{anchor}\" aria-label=\"Link here\"></a>");
                self.headings.push(Heading { level: *level as usize, text, id: anchor });
                element.insert(last, Event::Html(link.into()));
            }
            Event::Start(Tag::FootnoteDefinition(name)) => {
                self.footnotes.entry(name.to_lowercase()).or_insert(element[1..last].to_vec());
                return;
            }
            Event::Start(Tag::Image { link_type, dest_url, title, id }) => {
                match self.image(dest_url, range) {
                    Some(image) => {
                        *dest_url = image.into();
                        element.splice(1..last, [Event::Text(text.into())]);
                    }
                    None => {
                        let shown =
                            if text.is_empty() { format!("{:.200}", &**dest_url) } else { text };
                        let dest_url =
                            if links::is_safe(dest_url) { dest_url.clone() } else { "#".into() };
                        let (link_type, title, id) = (*link_type, title.clone(), id.clone());
                        let link = Event::Start(Tag::Link { link_type, dest_url, title, id });
                        element = vec![link, Event::Text(shown.into()), Event::End(TagEnd::Link)];
                    }
                }
            }
            _ => {}
        }
        self.events.extend(element);
    }

    /// An address that holds the image itself.
    fn image(&mut self, address: &str, range: Range<usize>) -> Option<String> {
        if links::is_safe(address) {
            return links::embedded(&self.surroundings.image(address)?);
        }
        let image = links::content(address).and_then(|bytes| links::embedded(&bytes));
        if image.is_none() {
            let why = match address.starts_with("data:") {
                true => "is no SVG, PNG, JPEG, GIF or WebP",
                false => "is not in the notebook",
            };
            let message = format!("the image `{address:.60}` {why}, so it is not shown");
            self.faults.push(Fault { range, message });
        }
        image
    }

    fn reference(&mut self, name: &str) {
        let entry = self.references.entry(name.to_lowercase());
        let number = entry.index() + 1;
        let mentions = entry.or_default();
        *mentions += 1;
        let id = if *mentions == 1 { format!(" id=\"fnref-{number}\"") } else { String::new() };
        self.raw(format!("<sup><a href=\"#fn-{number}\"{id}>{number}</a></sup>"));
    }

    fn append_footnotes(&mut self) {
        if self.references.is_empty() {
            return;
        }
        self.raw("<ol class=\"footnotes\">\n");
        for (name, number) in std::mem::take(&mut self.references).into_keys().zip(1..) {
            let mut note = self.footnotes.remove(&name).unwrap_or_default();
            let back = format!(" <a href=\"#fnref-{number}\" aria-label=\"Back\">↩</a>");
            let closing = usize::from(note.last() == Some(&Event::End(TagEnd::Paragraph)));
            note.insert(note.len() - closing, Event::Html(back.into()));
            self.raw(format!("<li id=\"fn-{number}\">"));
            self.events.extend(note);
            self.raw("</li>\n");
        }
        self.raw("</ol>\n");
    }
}

/// Of a formula, the symbols.
fn plain_text(events: &[Event]) -> String {
    let piece = |event: &Event| match event {
        Event::Text(text) | Event::Code(text) => text.to_string(),
        Event::Html(html) => {
            let symbols = html.split('<').map(|it| it.split_once('>').map_or(it, |(_, text)| text));
            let entities =
                [("&lt;", "<"), ("&gt;", ">"), ("&quot;", "\""), ("\u{a0}", " "), ("&amp;", "&")];
            entities
                .iter()
                .fold(symbols.collect(), |text: String, (from, to)| text.replace(from, to))
        }
        Event::SoftBreak | Event::HardBreak => " ".to_string(),
        _ => String::new(),
    };
    events.iter().map(piece).collect()
}
