//! LaTeX formulas as MathML.

use pulldown_latex::config::DisplayMode;
use pulldown_latex::event::{Content, Event};
use pulldown_latex::{Parser, RenderConfig, Storage, push_mathml};

use crate::picture::escape_xml;

const MAX_FORMULA_BYTES: usize = 20_000;
const DEFINING: [&str; 5] =
    ["\\newcommand", "\\renewcommand", "\\providecommand", "\\def", "\\let"];
/// Browsers do not stretch the bars, so the style sheet draws them.
const AMENDMENTS: [(&str, &str); 4] = [
    ("><</", ">&lt;</"),
    (">&</", ">&amp;</"),
    ("<mo stretchy=\"true\">_</mo></munder>", "<mspace class=\"bar\"></mspace></munder>"),
    ("<mi>‾</mi></mover>", "<mspace class=\"bar\"></mspace></mover>"),
];
/// For semantics, and not known to the parser.
const MACROS: &str = "\\def\\llbracket{⟦}\\def\\rrbracket{⟧}";

/// The formulas of one page.
#[derive(Default)]
pub struct Maths {
    /// From the formulas so far that only define macros.
    macros: String,
    /// Why a formula is shown as it was written.
    pub faults: Vec<String>,
}

impl Maths {
    pub fn html(&mut self, latex: &str, display_mode: DisplayMode) -> String {
        // GitHub also takes a formula in backticks.
        let latex = latex.strip_prefix('`').and_then(|it| it.strip_suffix('`')).unwrap_or(latex);
        self.mathml(latex, display_mode).unwrap_or_else(|why| {
            let shown = escape_xml(latex);
            let html =
                format!("<code class=\"formula\" title=\"{}\">{shown}</code>", escape_xml(&why));
            self.faults.push(format!("the formula `{:.60}` is shown as text: {why}", latex.trim()));
            html
        })
    }

    fn mathml(&mut self, latex: &str, display_mode: DisplayMode) -> Result<String, String> {
        let defines = DEFINING.iter().any(|word| latex.contains(word));
        let own =
            if defines { with_words_ended(&with_argument_counts(latex)) } else { latex.into() };
        let whole = self.macros.clone() + &own;
        if whole.len() > MAX_FORMULA_BYTES {
            return Err(format!("it is longer than {MAX_FORMULA_BYTES} bytes"));
        }
        let known = [MACROS, &whole].concat();
        let storage = Storage::new();
        let events = Parser::new(&known, &storage).collect::<Result<Vec<Event>, _>>();
        let events = events.map_err(|error| first_line(&error.to_string()))?;
        if events.is_empty() && defines {
            self.macros = format!("{whole}\n");
            return Ok(String::new());
        }
        // The writer would copy such a name into the page as it is.
        let is_markup = |event: &Event| match event {
            Event::Content(Content::Function(name) | Content::Number(name)) => {
                name.contains(['<', '&'])
            }
            _ => false,
        };
        if events.iter().any(is_markup) {
            return Err("the name of an operator has `<` or `&` in it".to_string());
        }
        let write = || {
            let mut mathml = String::new();
            let events = events.into_iter().map(Ok::<_, std::fmt::Error>);
            let config = RenderConfig { display_mode, ..RenderConfig::default() };
            push_mathml(&mut mathml, events, config).ok().map(|()| mathml)
        };
        let mathml = std::panic::catch_unwind(write).ok().flatten().ok_or("it cannot be set")?;
        Ok(AMENDMENTS
            .iter()
            .fold(mathml, |mathml, (written, meant)| mathml.replace(written, meant)))
    }
}

/// The parser takes `\newcommand{\a}[0]{…}`, but not without the braces or the count.
fn with_argument_counts(latex: &str) -> String {
    let spelled_out = |piece: &str| {
        let rest = piece.trim_start_matches(['*', '{', ' ']).strip_prefix('\\')?;
        let after = rest.trim_start_matches(char::is_alphabetic);
        let name = &rest[..rest.len() - after.len()];
        let after = after.trim_start_matches(['}', ' ']);
        let count = if after.starts_with('[') { "" } else { "[0]" };
        Some(format!("{{\\{name}}}{count}{after}"))
    };
    let mut pieces = latex.split("newcommand");
    let first = pieces.next().unwrap_or("").to_string();
    let others = pieces.map(|piece| spelled_out(piece).unwrap_or(piece.to_string()));
    Vec::from_iter([first].into_iter().chain(others)).join("newcommand")
}

/// The parser joins a macro's text to what follows it, which makes `\parallel` and `x` one word.
fn with_words_ended(latex: &str) -> String {
    let ended = |piece: &str| {
        let rest = piece.trim_end_matches(char::is_alphabetic);
        let ends_in_word = rest.len() < piece.len() && rest.ends_with('\\');
        if ends_in_word { format!("{piece} ") } else { piece.to_string() }
    };
    Vec::from_iter(latex.split('}').map(ended)).join("}")
}

fn first_line(error: &str) -> String {
    error.lines().next().unwrap_or("").trim_start_matches("parsing error: ").to_string()
}
