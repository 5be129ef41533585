//! math-core, and what it knows. It has no list of its commands, so each is tried out.

use math_core::{LatexToMathML, MathCoreConfig, MathDisplay};
use rustc_hash::FxHashMap;

use super::Attempt;

pub struct Library {
    converter: LatexToMathML,
    known: FxHashMap<String, Option<Known>>,
}

#[derive(Clone)]
pub enum Known {
    /// A command for formulas, with the number of its arguments.
    Command(usize),
    /// A command for text, such as `\ss`, with what it gives as HTML.
    Letter(String),
}

impl Default for Library {
    fn default() -> Library {
        // Without this, `\widetilde` is refused.
        let config = MathCoreConfig { allow_unreliable_rendering: true, ..Default::default() };
        let converter = LatexToMathML::new(config).unwrap_or_default();
        Library { converter, known: FxHashMap::default() }
    }
}

impl Library {
    pub fn mathml(&self, latex: &str, is_display: bool) -> Attempt<String> {
        let display = if is_display { MathDisplay::Block } else { MathDisplay::Inline };
        let result = self.converter.convert_with_local_state(latex, display);
        result.map(|result| result.mathml).map_err(|error| {
            let message = error.error_message().replace('"', "`");
            let (first, rest) =
                message.trim_end_matches('.').split_at_checked(1).unwrap_or_default();
            let before = latex.get(..error.0.end).unwrap_or(latex);
            let command = before.rfind('\\').and_then(|at| before[at..].split([' ', '{']).next());
            match command.filter(|command| *command != "\\text" && !message.contains(command)) {
                Some(command) => format!("{}{rest}, near `{command}`", first.to_lowercase()),
                None => first.to_lowercase() + rest,
            }
        })
    }

    pub fn command(&mut self, name: &str) -> Attempt<Known> {
        if !self.known.contains_key(name) {
            self.known.insert(name.to_string(), self.try_out(name));
        }
        self.known[name].clone().ok_or_else(|| format!("the command `\\{name}` is not known"))
    }

    fn try_out(&self, name: &str) -> Option<Known> {
        let with = |count: usize| self.mathml(&format!("\\{name} {}", "{a}".repeat(count)), false);
        match name {
            "sideset" => Some(Known::Command(3)),
            "genfrac" => Some(Known::Command(6)),
            _ if with(0).is_err_and(|why| why.starts_with("unknown command")) => None,
            _ if let Some(count) = (0..=3).find(|&count| with(count).is_ok()) => {
                Some(Known::Command(count))
            }
            // The others, such as `\kern` and `\limits`, take what follows them as it comes.
            _ => Some(self.letter(name).map_or(Known::Command(0), Known::Letter)),
        }
    }

    fn letter(&self, name: &str) -> Option<String> {
        let mathml = self.mathml(&format!("\\text{{\\{name} }}"), false).ok()?;
        Some(mathml.strip_prefix("<math><mtext>")?.strip_suffix("</mtext></math>")?.to_string())
    }

    /// As `#RRGGBB`. The model is `rgb`, `RGB` or `HTML`, or empty for the name of a colour.
    pub fn colour(&self, model: &str, colour: &str) -> Option<String> {
        let is_plain = |it: char| it.is_ascii_alphanumeric() || ",. ".contains(it);
        if !model.chars().chain(colour.chars()).all(is_plain) {
            return None;
        }
        let model = if model.is_empty() { String::new() } else { format!("[{model}]") };
        let mathml = self.mathml(&format!("\\color{model}{{{colour}}}a"), false).ok()?;
        Some(mathml.split_once("color:")?.1.get(..7)?.to_string())
    }
}
