//! Terms as the naive interpreter reads and writes them. Sets and numbers are terms too.

use std::iter::Peekable;
use std::rc::Rc;

const LEVELS: [&[&str]; 3] = [&["+", "-"], &["||", "||_", "|", "*"], &["."]];

/// Two terms are the same if their texts are.
#[derive(Clone)]
pub struct Term {
    pub text: Rc<str>,
    pub head: Rc<str>,
    pub parts: Rc<[Term]>,
}

type Words<'a> = Peekable<std::str::SplitWhitespace<'a>>;

impl Term {
    pub fn new(head: &str, parts: Vec<Term>) -> Term {
        let texts = Vec::from_iter(parts.iter().map(|part| &*part.text));
        let text = match (head, &texts[..]) {
            ("{", _) => format!("{{{}}}", texts.join(", ")),
            ("^w", [x]) => format!("({x}^w)"),
            (_, []) => head.to_string(),
            ("+" | "-", [x, y]) if let (Ok(x), Ok(y)) = (x.parse::<i32>(), y.parse::<i32>()) => {
                return Term::new(&(if head == "+" { x + y } else { x - y }).to_string(), vec![]);
            }
            (_, [x, y]) if !head.starts_with(char::is_alphabetic) => format!("({x} {head} {y})"),
            _ => format!("{head}({})", texts.join(", ")),
        };
        Term { text: text.into(), head: head.into(), parts: parts.into() }
    }

    /// An infix operator must have spaces around it.
    pub fn read(text: &str) -> Term {
        let spaced = ["(", ")", "{", "}", ",", "^w"]
            .iter()
            .fold(text.replace('"', ""), |text, mark| text.replace(mark, &format!(" {mark} ")));
        let words = &mut spaced.split_whitespace().peekable();
        let term = infixes(words, 0);
        assert_eq!(words.next(), None, "{text}");
        term
    }

    pub fn with(&self, values: &[(Rc<str>, Term)]) -> Term {
        match values.iter().find(|(name, _)| *name == self.text) {
            Some((_, value)) => value.clone(),
            None => Term::new(&self.head, self.parts.iter().map(|it| it.with(values)).collect()),
        }
    }

    pub fn is(&self, text: &str) -> bool {
        &*self.text == text
    }
}

fn infixes(words: &mut Words, level: usize) -> Term {
    let Some(operators) = LEVELS.get(level) else { return operand(words) };
    let mut term = infixes(words, level + 1);
    while let Some(operator) = words.next_if(|word| operators.contains(word)) {
        term = Term::new(operator, vec![term, infixes(words, level + 1)]);
    }
    term
}

fn operand(words: &mut Words) -> Term {
    let mut term = match words.next().unwrap() {
        "(" => list(words).remove(0),
        head if head == "{" || words.next_if_eq(&"(").is_some() => Term::new(head, list(words)),
        name => Term::new(name, vec![]),
    };
    while words.next_if_eq(&"^w").is_some() {
        term = Term::new("^w", vec![term]);
    }
    term
}

/// Up to the closing bracket.
fn list(words: &mut Words) -> Vec<Term> {
    let mut parts = Vec::new();
    while words.next_if(|word| [")", "}"].contains(word)).is_none() {
        parts.push(infixes(words, 0));
        words.next_if_eq(&",");
    }
    parts
}
