//! What a front end asks while the user is still typing.

use super::table::COMMANDS;
use super::{Session, Status, Walker, help, settings};
use crate::base::markup::Line;
use crate::engine::algebra::Axiom;
use crate::engine::{BUILTINS, Engine, print};
use crate::language::library;
use crate::language::syntax::{Diagnostic, Fault, Parser, Source, name_prefix};
use crate::systems::equivalence::Relation;

const MAX_ACTIONS: usize = 1_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Input {
    Complete,
    /// More lines could mend it.
    Incomplete,
    Invalid,
}

impl Session {
    pub(crate) fn classify(&self, text: &str) -> Input {
        match self.refuse_bad_syntax(Source::new(text)) {
            Ok(()) => Input::Complete,
            Err(Fault::Error(error)) if error.incomplete => Input::Incomplete,
            Err(_) => Input::Invalid,
        }
    }

    /// Where the last word of `before` starts, and the words that it may become.
    pub(crate) fn completions(&mut self, before: &str) -> (usize, Vec<String>) {
        let statement = before.rsplit(['\n', ';']).next().unwrap_or("").trim_start();
        let (command, operands) = statement.split_once(' ').unwrap_or(("", statement));
        let is_part = |character: char| character.is_alphanumeric() || "_'~".contains(character);
        let word = if command == "do" {
            operands.trim_start()
        } else {
            &before[before.trim_end_matches(is_part).len()..]
        };
        let commands = || COMMANDS.iter().map(|command| command.name);
        let modules = || library::modules().map(|(name, _)| name);
        let builtins = || BUILTINS.iter().map(|row| row.name);
        let mut words = match command {
            "do" => enabled_actions(&mut self.engine, &mut self.walker),
            "recover" => vec!["list".to_string()],
            "use" => owned(modules()),
            "set" => owned(settings::SETTINGS.iter().map(|setting| setting.name)),
            "help" => owned(commands().chain(help::TOPICS).chain(modules()).chain(builtins())),
            "apply" | "axioms" if operands == word => {
                let own = self.store().axioms().map(|law| law.head.name.to_string());
                Axiom::all().map(|axiom| axiom.to_string()).chain(own).collect()
            }
            _ if word.starts_with('~') => owned(Relation::all().map(Relation::operator)),
            _ => {
                let mut words =
                    owned(self.engine.store().visible().map(|(key, _)| key.name.as_str()));
                let ports = self.engine.evaluator().ports().unwrap_or_default();
                for port in ports.iter().take(100) {
                    words.extend(["s", "r", "c"].map(|kind| format!("{kind}_{port}")));
                }
                match command {
                    "" if operands == word => words.extend(owned(commands())),
                    "congruence" | "game" | "verify" | "relation" | "rounds"
                        if operands == word =>
                    {
                        words.extend(owned(Relation::all().map(Relation::name)))
                    }
                    "find" if operands == word => {
                        words.extend(["deadlock", "done"].map(String::from))
                    }
                    _ => {}
                }
                if !word.is_empty() {
                    words.extend(owned(
                        builtins().chain(["tau", "delta"]).filter(|it| it.is_ascii()),
                    ));
                }
                words
            }
        };
        words.retain(|candidate| candidate.starts_with(word));
        words.sort();
        words.dedup();
        (before.len() - word.len(), words)
    }

    /// The definition of the name around this offset, or the help on it.
    #[cfg_attr(not(feature = "jupyter"), allow(dead_code))]
    pub(crate) fn inspect(&self, text: &str, offset: usize) -> Option<String> {
        let is_part = |it: char| it.is_alphanumeric() || "_'".contains(it);
        let start = text[..offset].trim_end_matches('(').trim_end_matches(is_part).len();
        let (_, word) = name_prefix(&text[start..]).ok()?;
        let store = self.engine.store();
        let lines: Vec<String> = match store.get(None, crate::language::syntax::Name::new(word)) {
            Some((key, definition)) => {
                store.statements_of(key, definition).into_iter().map(|it| it.text).collect()
            }
            None => help::about(word)?.iter().map(Line::to_string).collect(),
        };
        Some(lines.join("\n"))
    }

    /// The last equation or proof with `input`, if that begins as its next line would.
    pub(crate) fn continued(&self, input: &str) -> Option<String> {
        let input = input.trim_start();
        let next = Parser::new(Source::new(input));
        if next.at("=") || next.at("by") && !next.at_equation() {
            let (proof, status) = self.transcript.last_proof()?;
            let is_replaced = status != Status::Ok && next.text() == "=";
            return Some(continued_proof(proof.text(), input, is_replaced));
        }
        let last = self.history.last()?.text();
        let goes_on = ["+", ".", "||"].iter().any(|it| input.starts_with(it));
        (goes_on && Parser::new(Source::new(last)).at_equation())
            .then(|| format!("{last}\n  {input}"))
    }

    /// The first mistake in the text that more lines cannot mend.
    pub(crate) fn mistake(&self, text: &str) -> Option<Diagnostic> {
        let error = self.refuse_bad_syntax(Source::new(text)).err()?.into_diagnostic();
        (!error.incomplete).then_some(error)
    }
}

/// A new step takes the place of a last one that did not stand.
fn continued_proof(proof: &str, input: &str, is_replaced: bool) -> String {
    let lines = Vec::from_iter(proof.lines());
    let step = lines.iter().rposition(|line| is_replaced && line.trim_start().starts_with('='));
    format!("{}\n    {input}", lines[..step.unwrap_or(lines.len())].join("\n"))
}

fn enabled_actions(engine: &mut Engine, walker: &mut Walker) -> Vec<String> {
    let steps = walker.resume(engine).and_then(|walk| engine.semantics().steps(walk.current()));
    steps.iter().flatten().take(MAX_ACTIONS).map(|step| print::action(engine, step.label)).collect()
}

fn owned<'a>(words: impl Iterator<Item = &'a str>) -> Vec<String> {
    words.map(str::to_string).collect()
}
