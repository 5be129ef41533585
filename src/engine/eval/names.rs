//! What a name means.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::builtins::{BUILTINS, Builtin};
use crate::base::markup::counted;
use crate::engine::{Env, Evaluator, Vocabulary};
use crate::language::advice::{self, Surroundings};
use crate::language::data::{Kind, Value};
use crate::language::store::port_parts;
use crate::language::store::{Definition, Key, Scope};
use crate::language::syntax::{
    Diagnostic, Expr, Fault, Name, NamedCall, Outcome, Ports, Span, is_name,
};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Meaning {
    Action,
    /// With its number of arguments.
    Symbol(usize),
    Function(Key),
    /// Given by equations or a block.
    Process(Key),
    /// Given by rules.
    Operator(Key),
    Axiom,
    Builtin(Builtin),
    Unknown,
}

pub fn wrong_count(subject: &str, counts: &[usize], given: usize) -> Diagnostic {
    let counts = Vec::from_iter(counts.iter().map(|&count| counted(count, "argument")));
    Diagnostic::new(format!("{subject} takes {}, not {given}", counts.join(" or ")))
}

impl Evaluator<'_> {
    pub fn meaning(&mut self, scope: Scope, name: Name) -> Outcome<Meaning> {
        if let Some(&meaning) = self.evaluation.meanings.get(&(scope, name)) {
            return Ok(meaning);
        }
        self.evaluation.consulted.insert(name);
        let meaning = self.look_up(scope, name)?;
        if meaning != Meaning::Unknown {
            self.evaluation.meanings.insert((scope, name), meaning);
        }
        Ok(meaning)
    }

    /// For a result that no cache keeps.
    pub(super) fn look_up(&mut self, scope: Scope, name: Name) -> Outcome<Meaning> {
        Ok(match self.store.get(scope, name) {
            Some((_, Definition::Action(_))) => Meaning::Action,
            Some((_, Definition::Symbol(_, arity))) => Meaning::Symbol(*arity),
            Some((key, Definition::Function(_))) => Meaning::Function(key),
            Some((key, Definition::Operator(_))) => Meaning::Operator(key),
            Some((_, Definition::Axiom(_))) => Meaning::Axiom,
            Some((key, _)) => Meaning::Process(key),
            None => match port_parts(name) {
                Some((_, port)) if self.ports()?.contains(port) => Meaning::Action,
                _ => match BUILTINS.iter().find(|row| row.name == name.as_str()) {
                    Some(row) => Meaning::Builtin(row.builtin),
                    None => Meaning::Unknown,
                },
            },
        })
    }

    /// In the module that this place is in.
    pub fn meaning_at(&mut self, place: &Span, name: Name) -> Outcome<Meaning> {
        self.meaning(place.source.module, name)
    }

    pub fn ports(&mut self) -> Outcome<Rc<FxHashSet<String>>> {
        if let Some(ports) = &self.names.ports {
            return Ok(ports.clone());
        }
        // The ports may be given in terms of a name that looks like a port's.
        self.names.ports = Some(Rc::default());
        let declared = Vec::from_iter(self.store.ports().cloned());
        let found: Outcome<Vec<Vec<String>>> =
            declared.iter().map(|ports| self.port_names(ports)).collect();
        self.names.ports = None;
        Ok(self.names.ports.insert(Rc::new(found?.into_iter().flatten().collect())).clone())
    }

    fn port_names(&mut self, ports: &Ports) -> Outcome<Vec<String>> {
        let mut names = Vec::new();
        for item in &ports.items {
            let value = match item.as_name() {
                Some(name)
                    if !matches!(self.meaning_at(&item.span, name)?, Meaning::Function(_)) =>
                {
                    Value::atom(Kind::Symbol(name))
                }
                _ => self.eval(item, &mut Env::default())?,
            };
            for port in value.as_items() {
                names.push(port.to_string());
                if !is_name(&format!("s_{port}")) {
                    let wanted = "a port: a number from 0 or a name";
                    return Err(self.mismatch(wanted, port, &item.span));
                }
            }
        }
        Ok(names)
    }

    pub fn refuse_bad_ports(&mut self, ports: &Ports) -> Outcome<()> {
        match self.port_names(ports) {
            Err(Fault::Error(error)) if error.missing_name => Ok(()),
            other => other.map(drop),
        }
    }

    pub fn positional(&mut self, call: &NamedCall, span: &Span, env: &Env) -> Outcome<Expr> {
        let is_variable = env.get(call.name()).is_some();
        if self.meaning_at(span, call.name())? == Meaning::Unknown && !is_variable {
            return self.unknown_name(call.name(), span, env).fail();
        }
        self.store.positional(call, span, is_variable)
    }

    pub fn unknown_name(&self, name: Name, span: &Span, env: &Env) -> Diagnostic {
        let bound = Vec::from_iter(env.bindings.iter().map(|(name, _)| *name));
        let builtins = Vec::from_iter(BUILTINS.iter().map(|row| row.name));
        let around = Surroundings {
            store: &self.store,
            bound: &bound,
            builtins: &builtins,
            in_data: env.in_data,
        };
        advice::unknown_name(name, span, &around)
    }
}
