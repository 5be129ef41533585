//! `help`, and what to say to a word that is no command.

use super::commands::{self, COMMANDS, Command, Sort};
use super::{Deed, Reply, deed};
use crate::engine::BUILTINS;
use crate::equivalence::Relation;
use crate::library;
use crate::markup::{Line, Style};
use crate::syntax::{Diagnostic, Outcome, Parser, closest};

pub const TOPICS: [&str; 5] = ["operators", "relations", "formulas", "functions", "modules"];

const OPERATORS: [(&str, &str); 15] = [
    ("a, tau, delta", "an action, the silent step, inaction"),
    ("p + q", "choice"),
    ("p . q", "p, then q"),
    ("p * q", "p any number of times, then q"),
    ("p^w", "p for ever"),
    ("p || q", "p and q in parallel; they may communicate"),
    ("p ||[g] q, p ||| q", "the same with the rules of g, or with none"),
    ("p ||_ q, p | q", "the same, but p moves first, or both do"),
    ("encap({a}, p)", "p with a blocked"),
    ("hide({a}, p)", "p with a made silent"),
    ("rename({a -> b}, p)", "p with b in place of a"),
    ("sum d in D: p", "a choice over all d; it ends at the next +"),
    ("when c: p", "p if c holds, else delta"),
    ("par i in I: p", "a merge over all i"),
    ("seq i in I: p", "a sequence over all i"),
];

const FORMULAS: [(&str, &str); 9] = [
    ("p |= F", "the claim that p satisfies F"),
    ("true, false, done", "always, never, terminated successfully"),
    ("not F, F and G, F or G", "the usual connectives"),
    ("<R>F", "some path R leads to F"),
    ("[R]F", "every path R leads to F"),
    ("mu X: F, nu X: F", "the least and the greatest fixpoint"),
    ("a(0), {a, b}, any", "as R: one step; a name in a set covers any data"),
    ("R . R, R + R, R*, R?", "as R: sequence, choice, repetition, option"),
    ("[any*]<any>true", "for example: it can always go on"),
];

pub fn quit(_: &mut Parser) -> Outcome<Deed> {
    deed(|session| {
        session.has_quit = true;
        Ok(Reply::default())
    })
}

pub fn help(parser: &mut Parser) -> Outcome<Deed> {
    if parser.at_statement_end() {
        return deed(|_| Ok(Reply::saying(overview())));
    }
    let (word, span) = (parser.text().to_string(), parser.advance());
    deed(move |_| {
        about(&word).map(Reply::saying).ok_or_else(|| {
            let names = COMMANDS
                .iter()
                .map(|command| command.name)
                .chain(BUILTINS.iter().map(|row| row.name));
            let help = match closest(
                &word,
                names.chain(TOPICS).chain(library::modules().map(|(name, _)| name)),
            ) {
                Some(other) => format!("did you mean `help {other}`?"),
                None => "`help` lists the topics, and `show X` shows a definition".to_string(),
            };
            Diagnostic::new(format!("there is no help on `{word}`")).at(&span).help(help).into()
        })
    })
}

fn rows<'a>(rows: impl IntoIterator<Item = (&'a str, &'a str)>) -> Vec<Line> {
    let rows: Vec<(Line, &str)> =
        rows.into_iter().map(|(code, meaning)| (Style::Code.of(code), meaning)).collect();
    let width = rows.iter().map(|(code, _)| code.width()).max().unwrap_or(0);
    rows.into_iter().map(|(code, meaning)| text!["  ", code.padded(width + 2), meaning]).collect()
}

fn overview() -> Vec<Line> {
    // Six names fit in eighty columns.
    let titled = |title: &str, names: Vec<&str>| {
        let lists = names
            .chunks(6)
            .map(|names| Line::join(names.iter().map(|&name| Style::Code.of(name)), " "));
        let titles = std::iter::once(title).chain(std::iter::repeat(""));
        Vec::from_iter(
            titles.zip(lists).map(|(title, list)| text![Style::Keyword.of(title).padded(26), list]),
        )
    };
    let equation = Style::Code.of("X = a . X + b");
    let mut lines = vec![
        text![
            "Define a process by an equation, such as ",
            equation,
            ", after ",
            Style::Code.of("act a, b"),
            "."
        ],
        text![],
    ];
    for (sort, title) in Sort::ALL {
        lines.extend(titled(
            title,
            COMMANDS
                .iter()
                .filter(|command| command.sort == sort)
                .map(|command| command.name)
                .collect(),
        ));
    }
    lines.extend(titled("Topics", TOPICS.to_vec()));
    lines.extend(titled("Modules", library::modules().map(|(name, _)| name).collect()));
    lines.extend([
        text![],
        text![Style::Code.of("help step"), " explains a word, with an example."],
    ]);
    lines
}

fn about_command(command: &Command) -> Vec<Line> {
    let example = command.example.lines().map(|line| text!["  ", Style::Code.of(line)]);
    [text![Style::Keyword.of(command.usage)], text!["  ", command.summary], text!["For example:"]]
        .into_iter()
        .chain(example)
        .collect()
}

/// The help on a command, function, operator, module or topic.
pub fn about(word: &str) -> Option<Vec<Line>> {
    let builtins = || BUILTINS.iter().map(|row| (row.usage, row.summary));
    Some(match word {
        "operators" | "sum" | "when" | "par" | "seq" | "tau" | "delta" | "+" | "." | "*" | "||"
        | "|" | "||_" | "|||" => rows(OPERATORS),
        "formulas" | "|=" => rows(FORMULAS),
        "functions" => rows(builtins()),
        "modules" | "prelude" => rows(library::modules().map(|(name, text)| {
            (name, text.lines().next().unwrap_or("").trim_start_matches("# "))
        })),
        _ if word == "relations" || word == "within" || Relation::from_operator(word).is_some() => {
            let claims: Vec<(String, String)> = Relation::all()
                .map(|relation| {
                    (
                        format!("p {} q", relation.operator()),
                        format!("{:<14}{}", relation.name(), relation.adjective()),
                    )
                })
                .collect();
            let within = ("p ~ q within N", "compares the first N visible actions only");
            rows(
                claims
                    .iter()
                    .map(|(claim, meaning)| (claim.as_str(), meaning.as_str()))
                    .chain([within]),
            )
        }
        _ if let Some(command) = commands::named(word) => about_command(command),
        _ if let Some(text) = library::module(word) => text
            .lines()
            .map(
                |line| {
                    if line.starts_with('#') { Style::Dim.of(line) } else { Style::Code.of(line) }
                },
            )
            .collect(),
        _ => rows([BUILTINS
            .iter()
            .find(|row| row.name == word)
            .map(|row| (row.usage, row.summary))?]),
    })
}

/// For a statement that begins with an unknown word and then an operand.
pub fn unknown_command(parser: &Parser) -> Diagnostic {
    let word = parser.text();
    let help = match word {
        "proc" | "process" | "agent" | "def" | "define" => {
            "an equation needs no keyword: `X = a . X`".to_string()
        }
        "action" | "actions" => "actions are declared by `act a, b`".to_string(),
        "sort" | "type" => "write `data D = {d1, d2}`".to_string(),
        "init" => "`init` belongs in a block; to start a process, write `step p`".to_string(),
        "print" => "an expression by itself is printed".to_string(),
        _ if let Some(row) = BUILTINS.iter().find(|row| row.name == word) => {
            format!("it is a function: `{}`", row.usage)
        }
        _ if let Some(other) = closest(word, COMMANDS.iter().map(|command| command.name)) => {
            format!("did you mean `{other}`?")
        }
        _ => "`help` lists the commands".to_string(),
    };
    Diagnostic::new(format!("there is no command `{word}`")).at(&parser.span()).help(help)
}
