//! `help`, and what to say to a word that is no command.

use super::table::{self, COMMANDS, Command, Sort};
use super::{Job, Reply, did_you_mean, job};
use crate::base::markup::Line;
use crate::engine::BUILTINS;
use crate::engine::algebra::Axiom;
use crate::language::advice::{self, CONCEPTS, Concept, TABLES};
use crate::language::library;
use crate::language::syntax::{Diagnostic, Outcome, Parser, closest};
use crate::session::answer::help::{Group, HelpAnswer, HelpRow};
use crate::session::explain::Explain;
use crate::session::explain::claims::meaning_in_table;
use crate::systems::equivalence::Relation;

pub const TOPICS: [&str; 12] = [
    "operators",
    "relations",
    "formulas",
    "ltl",
    "fairness",
    "functions",
    "modules",
    "concepts",
    "settings",
    "tutorial",
    "exercise",
    "workbench",
];

const IMPORT_EXAMPLE: &str = "Machine = import(\"machine.aut\")\n\
    Other = import(\"other.aut\", cadp, exit)  # i is silent; exit is termination";

pub fn quit(_: &mut Parser) -> Outcome<Job> {
    job(|session| {
        session.has_quit = true;
        Ok(Reply::default())
    })
}

pub fn help(parser: &mut Parser) -> Outcome<Job> {
    if parser.at_statement_end() {
        return job(|_| Ok(Reply::of(overview())));
    } else if answer(parser.text()).is_none() && Axiom::named(parser.text()).is_some() {
        return super::algebra::axioms(parser);
    }
    let span = parser.span();
    let mut words = Vec::new();
    while !parser.at_statement_end() {
        words.push(parser.text().to_string());
        parser.advance();
    }
    job(move |_| match words.iter().find_map(|word| answer(word)) {
        Some(found) => Ok(Reply::of(found)),
        None => no_help(&words[0]).at(&span).fail(),
    })
}

fn no_help(word: &str) -> Diagnostic {
    let commands = COMMANDS.iter().map(|command| command.name);
    let functions = BUILTINS.iter().map(|row| row.name);
    let modules = library::modules().map(|(name, _)| name);
    let concepts = CONCEPTS.iter().map(|concept| concept.words);
    let words = concepts.chain(TABLES.iter().map(|table| table.0)).flat_map(|it| it.split(' '));
    let known = commands
        .chain(functions)
        .chain(TOPICS)
        .chain(modules)
        .chain(words.filter(|it| it.len() > 1));
    let help = match closest(word, known) {
        Some(other) => format!("did you mean `help {other}`?"),
        None => "`help` lists the topics, and `show X` shows a definition".to_string(),
    };
    Diagnostic::new(format!("there is no help on `{word}`")).help(help)
}

fn table<C: Into<String>, M: Into<String>>(rows: impl IntoIterator<Item = (C, M)>) -> HelpAnswer {
    let row = |(code, meaning): (C, M)| HelpRow { code: code.into(), meaning: meaning.into() };
    HelpAnswer::Table { rows: rows.into_iter().map(row).collect() }
}

fn overview() -> HelpAnswer {
    let of_sort = |(sort, title): (Sort, &'static str)| {
        let commands = COMMANDS.iter().filter(|command| command.sort == sort);
        Group { title, words: commands.map(|command| command.name).collect() }
    };
    let topics = Group { title: "Topics", words: TOPICS.to_vec() };
    let modules =
        Group { title: "Modules", words: library::modules().map(|(name, _)| name).collect() };
    let groups = Sort::ALL.map(of_sort).into_iter().chain([topics, modules]).collect();
    HelpAnswer::Overview { groups }
}

fn relations() -> HelpAnswer {
    let claims = Relation::all().map(|relation| {
        let meaning = format!("{:<14}{}", relation.name(), meaning_in_table(relation));
        (format!("p {} q", relation.operator()), meaning)
    });
    let others = [
        ("p ~ q within N", "compares only the first N visible actions"),
        ("game strong p, q", "a command takes a relation by its name, from the second column"),
        ("help strong", "explains a relation; `help concepts` lists the explanations"),
    ];
    table(claims.chain(others.map(|(code, meaning)| (code.into(), meaning.into()))))
}

fn first_word(concept: &Concept) -> &'static str {
    concept.words.split(' ').next().unwrap_or_default()
}

fn answer(word: &str) -> Option<HelpAnswer> {
    let summary = |text: &'static str| text.lines().next().unwrap_or("").trim_start_matches("# ");
    let of_command =
        |&Command { usage, summary, example, .. }| HelpAnswer::Command { usage, summary, example };
    let lower = word.to_lowercase();
    let is_among = |words: &str| words.split(' ').any(|own| own == lower);
    let defines = |text: &str| {
        let heads = ["", "lts ", "formula "].map(|keyword| format!("\n{keyword}{word}("));
        heads.iter().chain([&format!("\noperator {lower}(")]).any(|head| text.contains(head))
    };
    // The shorter words of a usage are its variables, and such words as `in`.
    let takes = |command: &&Command| {
        word.len() > 3 && command.usage.split([' ', '[', ']', ',']).any(|own| own == lower)
    };
    Some(match word {
        "commands" | "topics" => overview(),
        "functions" => table(BUILTINS.iter().map(|row| (row.usage, row.summary))),
        "modules" | "prelude" => {
            table(library::modules().map(|(name, text)| (name, summary(text))))
        }
        "concepts" => table(CONCEPTS.iter().map(|concept| (first_word(concept), concept.title))),
        "relations" | "within" => relations(),
        _ if Relation::from_operator(word).is_some() => relations(),
        _ if let Some(command) = table::named(word) => of_command(command),
        _ if let Some(source) = library::module(word) => HelpAnswer::Module { source },
        _ if let Some(row) = BUILTINS.iter().find(|row| row.name == word) => {
            let (usage, summary) = (row.usage, row.summary);
            match word {
                "import" => HelpAnswer::Command { usage, summary, example: IMPORT_EXAMPLE },
                _ => table([(usage, summary)]),
            }
        }
        _ if let Some((_, rows)) = TABLES.iter().find(|(words, _)| is_among(words)) => {
            table(rows.iter().copied())
        }
        _ if let Some(concept) = CONCEPTS.iter().find(|it| is_among(it.words)) => {
            let &Concept { title, meaning, example, .. } = concept;
            HelpAnswer::Concept { title, meaning, example }
        }
        _ if Relation::all().any(|relation| relation.name() == word) => relations(),
        _ if let Some((_, source)) = library::modules().find(|(_, text)| defines(text)) => {
            HelpAnswer::Module { source }
        }
        _ => of_command(COMMANDS.iter().find(takes)?),
    })
}

/// The help on a command, function, operator, module, topic or concept.
pub fn about(word: &str) -> Option<Vec<Line>> {
    answer(word).map(|found| found.lines())
}

/// For a statement that begins with an unknown word and then an operand.
pub fn unknown_command(parser: &Parser) -> Diagnostic {
    let word = parser.text();
    let error = Diagnostic::new(format!("there is no command `{word}`")).at(&parser.span());
    if let Some(help) = advice::foreign_command(word) {
        Diagnostic { is_borrowed: true, ..error.help(help) }
    } else if parser.before("max") || parser.before("min") {
        let binder = if parser.before("max") { "nu" } else { "mu" };
        error.help(format!(
            "CAAL's fixpoint is `formula {word} = {binder} X: …`, with `X` where it recurs"
        ))
    } else if let Some(row) = BUILTINS.iter().find(|row| row.name == word) {
        error.help(format!("it is a function: `{}`", row.usage))
    } else {
        let help = did_you_mean(word, COMMANDS.iter().map(|command| command.name));
        error.help(help.as_deref().unwrap_or("`help` lists the commands"))
    }
}
