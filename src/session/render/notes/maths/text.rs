//! Text inside a formula.

use unicode_normalization::UnicodeNormalization;

use super::Attempt;
use super::setter::{Mode, Setter};
use super::tokens::Token;
use crate::session::picture::{ACCENTS, escape_xml};

/// A browser drops a plain space at either end of a text.
const SPACE: char = '\u{a0}';
const LIGATURES: [(&str, &str); 6] =
    [("---", "—"), ("--", "–"), ("``", "“"), ("''", "”"), ("`", "‘"), ("'", "’")];

impl Setter<'_> {
    /// The run of text that comes next, if any. Outside text, that is one escaped sign.
    pub fn text(&mut self) -> Attempt<Option<String>> {
        let mut text = String::new();
        let mut has_letters = false;
        while (self.mode != Mode::Maths || !has_letters) && self.letter(&mut text)? {
            has_letters = true;
        }
        if self.mode == Mode::Text {
            text = LIGATURES.iter().fold(text, |text, (signs, one)| text.replace(signs, one));
        }
        let html = escape_xml(&String::from_iter(text.nfc()));
        Ok(has_letters.then(|| self.mark(format!("<mtext>{html}</mtext>"))))
    }

    /// Adds the next letter to the text; false if no letter is next.
    fn letter(&mut self, text: &mut String) -> Attempt<bool> {
        let is_text = self.mode != Mode::Maths;
        let name = match self.peek()? {
            Some(Token::Char(character)) if is_text && !"{}$".contains(character) => {
                self.input.take();
                text.push(if matches!(character, ' ' | '~') { SPACE } else { character });
                return Ok(true);
            }
            Some(Token::Builtin(name)) => name,
            _ => return Ok(false),
        };
        let accent = ACCENTS.iter().find(|(command, _)| is_text && *command == &*name);
        self.input.take();
        match &*name {
            "&" => text.push('&'),
            "_" | "%" | "#" | "$" | "{" | "}" if is_text => text.push_str(&name),
            " " if is_text => text.push(SPACE),
            "@xspace" => {
                if matches!(self.input.peek(), Some(Token::Char(next)) if next.is_alphanumeric()) {
                    text.push(SPACE);
                }
            }
            "char" => text.push(self.numbered_character()?),
            _ if let Some(&(_, accent)) = accent => {
                let base = self.word()?.replace("\\i", "i").replace("\\j", "j");
                match name.chars().next() {
                    Some(sign @ ('^' | '~')) if base.is_empty() => text.push(sign),
                    _ => text.extend(base.chars().chain([accent])),
                }
            }
            _ => {
                self.input.put_back(Token::Builtin(name));
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// After `\char`: `65`, `"41`, `'101` or `` `A ``.
    fn numbered_character(&mut self) -> Attempt<char> {
        if self.input.eat(&Token::Char('`')) {
            return match self.input.take() {
                Some(Token::Char(character)) => Some(character),
                Some(Token::Command(name)) => name.chars().next(),
                _ => None,
            }
            .ok_or("a character must follow `\\char`".to_string());
        }
        let mut signs = [('"', 16), ('\'', 8)].into_iter();
        let radix =
            signs.find(|&(sign, _)| self.input.eat(&Token::Char(sign))).map_or(10, |it| it.1);
        let mut digits = String::new();
        while let Some(&Token::Char(digit)) = self.input.peek()
            && digit.is_digit(radix)
        {
            digits.push(digit);
            self.input.take();
        }
        self.input.eat(&Token::Char(' '));
        let character = u32::from_str_radix(&digits, radix).ok().and_then(char::from_u32);
        character
            .filter(|it| !it.is_control())
            .ok_or(format!("`\\char{digits:.9}` is no character"))
    }
}
