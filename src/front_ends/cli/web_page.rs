//! The answer in a web page: a platform's text box, or a notebook that was saved as HTML.
//!
//! html5gum reads the HTML. It builds no tree, so nesting costs no stack.

use html5gum::{DefaultEmitter, StartTag, Token, Tokenizer};
use rustc_hash::FxHashMap;

use crate::session::course::{script_of, subject};

/// The elements that begin and end a line.
const BLOCKS: &str = "address article aside blockquote body caption center dd details div dl dt \
    fieldset figcaption figure footer form h1 h2 h3 h4 h5 h6 head header hr html li main nav ol p \
    pre section summary table tbody textarea tfoot thead tr ul";
/// The elements that need no end tag.
const OPEN_ENDED: &str = "br img link meta td th wbr";
/// Where a formula may begin, these are elements only if they are closed: `<b>` is a diamond too.
const INLINE: &str = "abbr b big cite code del em font i ins kbd mark math mi mn mo mrow msub msup \
    mtext nobr q s samp small span strike strong sub sup tt u var";
/// The elements whose content no reader sees as text.
const UNSEEN: &str = "noscript script style svg template title";
/// The classes of a cell's code in what `acplab render` and Jupyter write.
const CELLS: &str = "input input_area jp-InputArea-editor";
/// What shows that a text is HTML, though it does not begin with a tag.
const SIGNS: [&str; 10] =
    ["</p>", "</div>", "</li>", "</pre>", "<br>", "<br/>", "<br />", "&lt;", "&gt;", "&nbsp;"];
const BEFORE_FORMULA: [&str; 14] =
    ["=", "(", "<", ">", "]", ":", ",", "not", "and", "or", "¬", "∧", "∨", "⇒"];

enum Event {
    Open { name: String, role: Role },
    Close { name: String },
    Text(String),
}

/// Of an element, for all that it holds.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Plain,
    Unseen,
    Title,
    Heading,
    Preformatted,
    Cell,
}

/// The text that has been read so far.
#[derive(Default)]
struct Page {
    /// The open elements that have a role, each with how many of its name are open in it.
    roles: Vec<(String, Role, usize)>,
    title: String,
    /// Since the last break, as it stands in the source.
    run: String,
    lines: String,
    cells: Vec<(usize, String)>,
    keeps_breaks: bool,
}

/// What a browser shows of a page, or else the cells of a notebook. Other text stays as it is.
pub fn text(html: String) -> Result<String, String> {
    let is_whole = begins_as_page(&html);
    if !is_whole && !has_markup(&html) {
        return Ok(html);
    }
    let tokens = Vec::from_iter(tokens(&html));
    if let Some(address) = tokens.iter().find_map(redirection) {
        return Err(format!("Only a link was handed in, and links are not followed: {address}"));
    }
    let keeps_breaks = !html.trim_start().starts_with('<') || !has_signs(&html.to_lowercase());
    let mut page = Page { keeps_breaks, ..Page::default() };
    events(&tokens, &html).into_iter().for_each(|event| page.take(event));
    page.end_line();
    Ok(if page.cells.is_empty() { page.lines } else { script_of(&page.cells, None) })
}

fn tokens(html: &str) -> impl Iterator<Item = Token<usize>> {
    let mut emitter = DefaultEmitter::<usize>::new_with_span();
    emitter.naively_switch_states(true);
    Tokenizer::new_with_emitter(html, emitter).flatten()
}

fn is_among(names: &str, name: &str) -> bool {
    names.split(' ').any(|own| own == name)
}

fn string(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

fn attribute(tag: &StartTag<usize>, name: &str) -> String {
    tag.attributes.get(name.as_bytes()).map(|value| string(value)).unwrap_or_default()
}

fn begins_as_page(text: &str) -> bool {
    let first = tokens(text).find(|token| match token {
        Token::String(text) => !text.trim_ascii().is_empty(),
        Token::Comment(_) | Token::ProcessingInstruction(_) | Token::Error(_) => false,
        _ => true,
    });
    match first {
        Some(Token::StartTag(tag)) => is_among("html head body meta title", &string(&tag.name)),
        other => matches!(other, Some(Token::Doctype(_))),
    }
}

/// Markdown may hold HTML too, and a script may speak of it in a comment.
fn has_markup(text: &str) -> bool {
    let is_fence =
        |line: &str| (line.contains("```") || line.starts_with("~~~")) && !line.contains('<');
    let has_tags = |line: &str| {
        let code = if line.starts_with('<') { Some(line) } else { line.split(['#', '"']).next() };
        has_signs(&code.unwrap_or_default().to_lowercase())
    };
    // After a first tag, a `#` hides nothing.
    let is_tagged = text.trim_start().starts_with('<') && has_signs(&text.to_lowercase());
    !text.lines().any(is_fence) && (is_tagged || text.lines().map(str::trim_start).any(has_tags))
}

fn has_signs(text: &str) -> bool {
    // `<br>true` is a formula, where one may begin.
    let is_markup = |(at, sign): (usize, &str)| {
        let before = text[..at].trim_end();
        let after = text[at + sign.len()..].trim_start_matches('(');
        sign != "<br>"
            || !["=", " not", " and", " or"].iter().any(|it| before.ends_with(it))
            || !["true", "false", "<", "["].iter().any(|it| after.starts_with(it))
    };
    SIGNS.iter().any(|sign| text.match_indices(sign).any(is_markup))
}

/// Canvas hands on a link as a page that leads to it.
fn redirection(token: &Token<usize>) -> Option<String> {
    let Token::StartTag(tag) = token else { return None };
    let content = attribute(tag, "content");
    let (_, address) = content.split_once("url=")?;
    attribute(tag, "http-equiv").eq_ignore_ascii_case("refresh").then(|| address.to_string())
}

/// A tag that is no markup, such as the `<a>` of `<a>true`, becomes text again.
fn events(tokens: &[Token<usize>], html: &str) -> Vec<Event> {
    let mut is_closed = vec![false; tokens.len()];
    let mut open = FxHashMap::<&[u8], Vec<usize>>::default();
    for (index, token) in tokens.iter().enumerate() {
        match token {
            Token::StartTag(tag) => open.entry(&tag.name).or_default().push(index),
            Token::EndTag(tag) if let Some(start) = open.entry(&tag.name).or_default().pop() => {
                is_closed[start] = true
            }
            _ => {}
        }
    }
    let mut events = Vec::new();
    let mut expects_formula = false;
    for (token, is_closed) in tokens.iter().zip(is_closed) {
        let event = match token {
            Token::StartTag(tag) if is_markup(tag, is_closed, expects_formula) => {
                let role = if tag.self_closing { Role::Plain } else { role(tag, is_closed) };
                Event::Open { name: string(&tag.name), role }
            }
            Token::StartTag(tag) => {
                Event::Text(string(&html.as_bytes()[tag.span.start..tag.span.end]))
            }
            Token::EndTag(tag) => Event::Close { name: string(&tag.name) },
            Token::String(text) => Event::Text(string(text)),
            _ => continue,
        };
        if let Event::Text(text) = &event
            && let Some(last) = text.split_whitespace().next_back()
        {
            expects_formula = BEFORE_FORMULA.iter().any(|end| last.ends_with(end));
        }
        events.push(event);
    }
    events
}

fn is_markup(tag: &StartTag<usize>, is_closed: bool, expects_formula: bool) -> bool {
    let name = string(&tag.name);
    // Word's own elements are called `o:p` and the like.
    let is_inline = is_among(INLINE, &name) || name.starts_with("o:");
    tag.self_closing
        || tag.attributes.values().any(|value| !value.is_empty())
        || [BLOCKS, OPEN_ENDED, UNSEEN].iter().any(|names| is_among(names, &name))
        || if expects_formula { is_inline && is_closed } else { is_inline || is_closed }
}

fn role(tag: &StartTag<usize>, is_closed: bool) -> Role {
    let name = string(&tag.name);
    let style = attribute(tag, "style").replace(' ', "");
    let is_cell = |class: &str| is_among(CELLS, class) && (class != "input" || name == "pre");
    match name.as_str() {
        "pre" | "div" if attribute(tag, "class").split(' ').any(is_cell) => Role::Cell,
        "pre" | "textarea" => Role::Preformatted,
        _ if !is_closed => Role::Plain,
        "title" => Role::Title,
        _ if is_among(UNSEEN, &name) || style.contains("display:none") => Role::Unseen,
        "h1" | "h2" | "h3" | "h4" | "h5" | "h6" => Role::Heading,
        _ if style.contains("white-space:pre") => Role::Preformatted,
        _ => Role::Plain,
    }
}

impl Page {
    fn role(&self) -> Role {
        self.roles.last().map_or(Role::Plain, |(_, role, _)| *role)
    }

    fn take(&mut self, event: Event) {
        match event {
            Event::Text(text) => self.write(&text),
            Event::Open { name, role } => self.open(name, role),
            Event::Close { name } => self.close(&name),
        }
    }

    fn write(&mut self, text: &str) {
        match (self.role(), self.cells.last_mut()) {
            (Role::Unseen, _) => {}
            (Role::Title, _) => self.title += text,
            (Role::Cell, Some((_, code))) if code.is_empty() => *code += text.trim_start(),
            (Role::Cell, Some((_, code))) => *code += text,
            (Role::Preformatted, _) => {
                for (index, line) in text.split('\n').enumerate() {
                    if index > 0 {
                        self.break_line();
                    }
                    // Unlike a space, it is not collapsed.
                    self.run += &line.replace([' ', '\t'], "\u{a0}");
                }
            }
            _ => self.run += text,
        }
    }

    fn open(&mut self, name: String, role: Role) {
        match name.as_str() {
            "br" if matches!(self.role(), Role::Cell | Role::Unseen) => self.write("\n"),
            "br" => self.break_line(),
            "td" | "th" => self.write(" "),
            _ if is_among(BLOCKS, &name) => self.end_line(),
            _ => {}
        }
        if role != Role::Plain && !matches!(self.role(), Role::Unseen | Role::Cell) {
            if role == Role::Cell {
                self.cells.push((self.cells.len() + 1, String::new()));
            }
            self.roles.push((name, role, 0));
        } else if let Some((_, _, inner)) = self.roles.last_mut().filter(|it| it.0 == name) {
            *inner += 1;
        }
    }

    fn close(&mut self, name: &str) {
        if is_among(BLOCKS, name) {
            self.end_line();
        }
        match self.roles.last_mut().filter(|it| it.0 == name) {
            Some((_, _, 0)) => drop(self.roles.pop()),
            Some((_, _, inner)) => *inner -= 1,
            None => {}
        }
    }

    fn end_line(&mut self) {
        if !self.run.trim_ascii().is_empty() {
            self.break_line();
        }
        self.run.clear();
    }

    /// A browser shows a line break of the source as a space. But it cannot be one between two
    /// definitions, or beside a comment, which a platform has put into its page as they were typed.
    fn break_line(&mut self) {
        let run = std::mem::take(&mut self.run);
        let definitions = run.lines().filter(|it| it.contains(['=', '{']) && subject(it).is_some());
        let lines = Vec::from_iter(run.trim_ascii().lines().map(str::trim_start));
        let borders_comment =
            lines.windows(2).any(|it| it[0].contains('#') || it[1].starts_with('#'))
                && lines.iter().any(|it| subject(it).is_some());
        let line = match self.keeps_breaks || borders_comment || definitions.count() > 1 {
            true => run.trim_ascii().to_string(),
            false => collapsed(&run),
        };
        if self.role() == Role::Heading {
            // Canvas puts the page's title above what the student typed.
            if line == collapsed(&self.title) {
                return;
            } else if subject(&line).is_none() {
                self.lines += "# ";
            }
        }
        self.lines += &line.replace('\u{a0}', " ");
        self.lines.push('\n');
    }
}

fn collapsed(text: &str) -> String {
    Vec::from_iter(text.split_ascii_whitespace()).join(" ")
}
