//! Rewrites a formula in the commands that math-core knows, and has it set.
//!
//! Where math-core has no command, the MathML is written here, and a mark such as `\text{@3@}`
//! keeps its place. No text of the user's reaches math-core, which does not escape all of it.

use super::library::Known;
use super::tables::{Layout, Numbering};
use super::tokens::{CLOSE, Input, OPEN, SPACE, Token, braced, spelled, tokens};
use super::{Attempt, Formula, Page};

const MAX_DEPTH: usize = 100;
const UNITS: [&str; 8] = ["em", "ex", "pt", "pc", "px", "mm", "cm", "in"];
const BIG: [&str; 4] = ["big", "Big", "bigg", "Bigg"];

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Maths,
    Text,
    /// Text in which `--` stays two signs.
    Typewriter,
}

pub struct Setter<'a> {
    pub page: &'a mut Page,
    pub input: Input,
    pub mode: Mode,
    /// Of the row that is being read.
    pub numbering: Numbering,
    /// What is wrong, though the formula can be set.
    pub doubts: Vec<String>,
    is_display: bool,
    /// The MathML for each mark.
    marked: Vec<String>,
    depth: usize,
}

impl<'a> Setter<'a> {
    pub fn new(page: &'a mut Page, formula: &Formula) -> Setter<'a> {
        page.macros.open.clear();
        Setter {
            page,
            input: Input::of(&formula.latex),
            mode: Mode::Maths,
            numbering: Numbering::default(),
            doubts: Vec::new(),
            is_display: formula.is_display,
            marked: Vec::new(),
            depth: 0,
        }
    }

    /// Empty for a formula that only defines macros.
    pub fn mathml(&mut self) -> Attempt<String> {
        // One mistake is not to cost the definitions after it.
        let latex = self.whole().inspect_err(|_| self.page.macros.define_all(&mut self.input))?;
        if latex.chars().all(|it| matches!(it, '{' | '}')) {
            return Ok(String::new());
        }
        let mut mathml = self.page.library.mathml(&latex, self.is_display)?;
        for prime in ['′', '″', '‴', '⁗'] {
            mathml = mathml
                .replace(&format!("<mo>{prime}"), &format!("<mo class=\"tex-prime\">{prime}"));
        }
        let mut pieces = mathml.split("<mtext>@");
        let mut whole = pieces.next().unwrap_or("").to_string();
        for piece in pieces {
            let (index, rest) = piece.split_once("@</mtext>").unwrap_or_default();
            let markup = index.parse().ok().and_then(|index: usize| self.marked.get(index));
            whole += markup.ok_or("it cannot be set")?;
            whole += rest;
        }
        Ok(whole)
    }

    fn whole(&mut self) -> Attempt<String> {
        self.input.count(0)?;
        let latex = self.table(&Layout::of_formula(self.is_display))?;
        match self.input.take() {
            None => Ok(latex),
            Some(CLOSE) => Err("a `}` has no `{`".to_string()),
            Some(other) => Err(unexpected(&other)),
        }
    }

    /// The LaTeX that stands for this markup.
    pub fn mark(&mut self, markup: String) -> String {
        self.marked.push(markup);
        format!("\\text{{@{}@}}", self.marked.len() - 1)
    }

    /// The next token that is no macro.
    pub fn peek(&mut self) -> Attempt<Option<Token>> {
        loop {
            self.page.macros.expand(&mut self.input, self.mode != Mode::Maths)?;
            if self.mode != Mode::Maths || !self.input.eat(&SPACE) {
                return Ok(self.input.peek().cloned());
            }
        }
    }

    pub fn eat(&mut self, command: &str) -> Attempt<bool> {
        self.peek()?;
        Ok(self.input.eat(&Token::Builtin(command.into())))
    }

    fn is_at_end_of_cell(&mut self) -> Attempt<bool> {
        Ok(match self.peek()? {
            None | Some(CLOSE) => true,
            Some(Token::Char('&')) => self.mode == Mode::Maths,
            Some(Token::Builtin(name)) => matches!(&*name, "\\" | "right" | "@endtable"),
            _ => false,
        })
    }

    /// Up to the end of the group, or of the cell of a table.
    pub fn cell(&mut self) -> Attempt<String> {
        let mut latex = String::new();
        while !self.is_at_end_of_cell()? {
            latex += &self.atom()?;
        }
        Ok(latex)
    }

    /// One symbol, group, run of text, or command with its arguments.
    fn atom(&mut self) -> Attempt<String> {
        if self.is_at_end_of_cell()? {
            return Err("an argument is missing".to_string());
        } else if self.depth == MAX_DEPTH {
            return Err(format!("it is nested more than {MAX_DEPTH} deep"));
        } else if let Some(text) = self.text()? {
            return Ok(text);
        }
        self.depth += 1;
        let latex = match self.input.take() {
            Some(OPEN) => self.group()?,
            Some(Token::Char('$')) if self.mode != Mode::Maths => self.nested_formula()?,
            Some(Token::Char(script @ ('_' | '^'))) => {
                format!("{script}{}", self.argument(&script.to_string())?)
            }
            Some(Token::Char('@')) => self.mark("<mi>@</mi>".to_string()),
            Some(Token::Char(character)) => character.to_string(),
            Some(Token::Builtin(name) | Token::Command(name)) => self.command(&name)?,
            None => String::new(),
        };
        self.depth -= 1;
        Ok(latex)
    }

    /// After its `{`.
    fn group(&mut self) -> Attempt<String> {
        let mode = self.mode;
        let inside = self.table(&Layout::of_group())?;
        self.mode = mode;
        match self.input.take() {
            Some(CLOSE) => Ok(format!("{{{inside}}}")),
            Some(other) => Err(unexpected(&other)),
            None => Err("a `}` is missing".to_string()),
        }
    }

    pub fn group_of(&mut self, tokens: &[Token], mode: Mode) -> Attempt<String> {
        let outer = std::mem::replace(&mut self.mode, mode);
        self.input.put(&braced(tokens))?;
        let latex = self.atom();
        self.mode = outer;
        latex
    }

    /// In braces. All that a macro without parameters gives is one argument.
    fn argument(&mut self, of: &str) -> Attempt<String> {
        self.input.skip_spaces();
        if let Some(Token::Command(name)) = self.input.peek()
            && self.page.macros.has_no_parameters(name)
        {
            let alone = self.input.argument()?;
            return self.group_of(&alone, self.mode);
        }
        let is_group = self.peek()? == Some(OPEN);
        if self.is_at_end_of_cell()? {
            return Err(format!("an argument is missing, at `{of}`"));
        }
        let latex = self.atom()?;
        Ok(if is_group { latex } else { format!("{{{latex}}}") })
    }

    /// An argument that is a name or a number, with its macros expanded.
    pub fn word(&mut self) -> Attempt<String> {
        let written = self.input.argument()?;
        self.input.put(&braced(&written))?;
        self.input.take();
        let mut word = Vec::new();
        let mut depth = 0;
        while let Some(token) = self.peek()?.filter(|token| depth > 0 || *token != CLOSE) {
            depth += i32::from(token == OPEN) - i32::from(token == CLOSE);
            word.extend(self.input.take());
        }
        self.input.take();
        Ok(spelled(&word))
    }

    fn length(&mut self) -> Attempt<String> {
        let word = self.word()?;
        css_length(&word).ok_or_else(|| format!("`{word:.30}` is no length, such as `2em`"))
    }

    /// Such as the `-3mu` of `\kern-3mu`, which needs no braces.
    fn bare_length(&mut self) -> Attempt<String> {
        let mut written = Vec::new();
        let mut letters = 0;
        while letters < 2
            && let Some(Token::Char(sign)) = self.peek()?
            && (sign.is_ascii_alphanumeric() || "+-., ".contains(sign))
        {
            letters += usize::from(sign.is_ascii_alphabetic());
            written.extend(self.input.take());
        }
        if !written.is_empty() {
            self.input.put(&braced(&written))?;
        }
        self.length()
    }

    fn command(&mut self, name: &str) -> Attempt<String> {
        Ok(match name {
            "@text" => {
                let mode = if self.mode == Mode::Maths { Mode::Text } else { self.mode };
                let text = self.input.argument()?;
                self.group_of(&text, mode)?
            }
            "@class" => {
                let class = self.word()?.replace(|it: char| !it.is_ascii_alphabetic(), "");
                if class == "tt" && self.mode == Mode::Text {
                    self.mode = Mode::Typewriter;
                }
                self.rest_in("mrow", &format!("class=\"tex-{class}\""))?
            }
            "@raise" => {
                let length = self.length()?;
                self.rest_in("mpadded", &format!("voffset=\"{length}\""))?
            }
            "@rule" => {
                let [width, height] = [self.length()?, self.length()?];
                self.mark(format!(
                    "<mspace class=\"tex-rule\" width=\"{width}\" height=\"{height}\"/>"
                ))
            }
            "@space" | "kern" => {
                let length = if name == "kern" { self.bare_length()? } else { self.length()? };
                self.mark(format!("<mspace style=\"margin-left:{length}\"/>"))
            }
            "color" | "@background" | "@frame" => self.coloured(name)?,
            "definecolor" => self.define_colour()?,
            "@table" => self.environment()?,
            "@tag" | "label" | "notag" | "ref" => self.about_numbers(name)?,
            "@alphabet" => self.in_alphabet()?,
            "@operator" => self.operator()?,
            "@name" => {
                // In the name of an operator, `-` is a hyphen.
                let name = self.input.argument()?;
                let parts =
                    Vec::from_iter(name.split(|it| *it == Token::Char('-')).map(<[_]>::to_vec));
                self.group_of(&parts.join(&tokens("\\@text-")[..]), Mode::Maths)?
            }
            "not" => self.negated()?,
            "left" => self.fenced()?,
            "displaystyle" | "textstyle" | "scriptstyle" | "scriptscriptstyle" => {
                format!("\\{name} {}", self.cell()?)
            }
            _ if name == "middle" || BIG.contains(&name.trim_end_matches(['l', 'r', 'm'])) => {
                match self.delimiter(name)?.as_str() {
                    ". " => "{}".to_string(),
                    delimiter => format!("\\{name} {delimiter}"),
                }
            }
            _ if self.mode != Mode::Maths => self.symbol_in_text(name)?,
            _ => self.known_command(name)?,
        })
    }

    /// Such as the `\tau` in `\text{a \tau step}`, which LaTeX would set after a complaint.
    fn symbol_in_text(&mut self, name: &str) -> Attempt<String> {
        let mode = std::mem::replace(&mut self.mode, Mode::Maths);
        let latex = self.known_command(name);
        self.mode = mode;
        latex
    }

    fn known_command(&mut self, name: &str) -> Attempt<String> {
        let count = match self.page.library.command(name)? {
            Known::Command(count) => count,
            Known::Letter(html) => return Ok(self.mark(format!("<mtext>{html}</mtext>"))),
        };
        let mut latex = format!("\\{name} ");
        if count > 0
            && (name == "sqrt" || name.starts_with('x'))
            && let Some(option) = self.input.optional()?
        {
            latex += &format!("[{}]", self.group_of(&option, Mode::Maths)?);
        }
        for _ in 0..count {
            latex += &self.argument(&format!("\\{name}"))?;
        }
        Ok(latex)
    }

    pub fn wrapped(&mut self, element: &str, attributes: &str, latex: &str) -> String {
        let open = self.mark(format!("<{element} {attributes}>"));
        let close = self.mark(format!("</{element}>"));
        format!("{{{open}{{{latex}}}{close}}}")
    }

    /// Puts the rest of the cell into an element.
    fn rest_in(&mut self, element: &str, attributes: &str) -> Attempt<String> {
        let rest = self.cell()?;
        Ok(self.wrapped(element, attributes, &rest))
    }

    fn delimiter(&mut self, after: &str) -> Attempt<String> {
        let is_braced = self.peek()? == Some(OPEN);
        let written = if is_braced { self.input.argument()? } else { Vec::new() };
        self.input.put(&written)?;
        self.peek()?;
        match self.input.take() {
            Some(Token::Char('<')) => Ok("\\langle ".to_string()),
            Some(Token::Char('>')) => Ok("\\rangle ".to_string()),
            Some(token) if token != OPEN && token != CLOSE => Ok(spelled(&[token]) + " "),
            _ => Err(format!("a bracket must follow `\\{after}`")),
        }
    }

    fn fenced(&mut self) -> Attempt<String> {
        let left = self.delimiter("left")?;
        let inside = self.table(&Layout::of_group())?;
        if !self.eat("right")? {
            return Err("a `\\left` has no `\\right`".to_string());
        }
        Ok(format!("\\left {left}{inside}\\right {}", self.delimiter("right")?))
    }

    /// Unicode strikes through a single symbol, and the style sheet anything larger.
    fn negated(&mut self) -> Attempt<String> {
        let latex = if self.is_at_end_of_cell()? { "~".to_string() } else { self.atom()? };
        let struck = format!("\\not {latex}");
        if latex.len() < 40 && self.page.library.mathml(&struck, false).is_ok() {
            return Ok(struck);
        }
        Ok(format!("\\mathrel {}", self.wrapped("mrow", "class=\"tex-not\"", &latex)))
    }

    /// `\@operator{limits}{x}` has its scripts above and below it in a display.
    fn operator(&mut self) -> Attempt<String> {
        let mut has_limits = self.word()? == "limits" && self.is_display;
        let mut operator = format!("\\mathop {}", self.argument("\\mathop")?);
        if self.eat("limits")? {
            has_limits = true;
        } else if self.eat("nolimits")? {
            has_limits = false;
        }
        for _ in 0..2 {
            let command = match self.peek()? {
                Some(Token::Char('_')) if has_limits => "underset",
                Some(Token::Char('^')) if has_limits => "overset",
                _ => break,
            };
            self.input.take();
            operator =
                format!("\\mathop {{\\{command} {}{{{operator}}}}}", self.argument("\\mathop")?);
        }
        Ok(operator)
    }

    /// `\@alphabet{𝓐}{x}` takes the letters from the alphabet of Unicode that begins with `𝓐`.
    fn in_alphabet(&mut self) -> Attempt<String> {
        let first = self.word()?.chars().next().filter(|&it| it >= '𝐀').unwrap_or('𝐀') as u32;
        let mut written = self.input.argument()?;
        for token in &mut written {
            if let Token::Char(letter) = token
                && let Some(index) = ('A'..='Z').chain('a'..='z').position(|it| it == *letter)
            {
                *letter = char::from_u32(first + index as u32).unwrap_or(*letter);
            }
        }
        self.group_of(&written, Mode::Maths)
    }

    /// After its first `$`. A `$` without a second one is a dollar sign.
    fn nested_formula(&mut self) -> Attempt<String> {
        match self.input.until(&tokens("$")) {
            Ok(formula) => {
                let latex = self.group_of(&formula, Mode::Maths)?;
                Ok(self.wrapped("mrow", "class=\"tex-maths\"", &latex))
            }
            Err(_) => Ok(self.mark("<mtext>$</mtext>".to_string())),
        }
    }
}

fn unexpected(token: &Token) -> String {
    match spelled(std::slice::from_ref(token)).as_str() {
        "\\right" => "a `\\right` has no `\\left`".to_string(),
        _ => "a `}` is missing before `\\end`".to_string(),
    }
}

pub fn css_length(length: &str) -> Option<String> {
    let length = length.replace(' ', "").replace(',', ".");
    let (number, unit) = length.split_at_checked(length.len().checked_sub(2)?)?;
    let number: f32 = number.parse().ok().filter(|it: &f32| it.is_finite())?;
    match unit {
        "mu" => Some(format!("{:.3}em", number / 18.0)),
        _ => UNITS.contains(&unit).then(|| format!("{number}{unit}")),
    }
}
