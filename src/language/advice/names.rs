//! What to say of a name that means nothing.

use super::foreign::{self, Certainty};
use crate::language::store::{Definition, Store, port_parts};
use crate::language::syntax::{BlockBody, Diagnostic, Expr, Name, Span, closest};

/// Where a name was met.
pub struct Surroundings<'a> {
    pub store: &'a Store,
    pub bound: &'a [Name],
    pub builtins: &'a [&'static str],
    /// Inside the arguments of an action or a call.
    pub in_data: bool,
}

pub fn unknown_name(name: Name, span: &Span, around: &Surroundings) -> Diagnostic {
    let mut error = Diagnostic::new(format!("unknown name `{name}`")).at(span);
    error.missing_name = true;
    if let Some((_, port)) = port_parts(name).filter(|(_, port)| !port.is_empty()) {
        return error
            .help(format!("declare `s_{port}`, `r_{port}` and `c_{port}` with `ports {port}`"));
    }
    if let Some(help) = state_of_block(around.store, span.text()).filter(|_| !around.in_data) {
        return error.help(help);
    }
    let is_call = span.text().len() > name.as_str().len();
    if matches!(name.as_str(), "nil" | "Nil" | "NIL" | "STOP" | "Stop") {
        error = error.help("the process that does nothing is `delta`");
    }
    let known = around.store.visible().map(|(key, _)| key.name.as_str());
    let bound = around.bound.iter().map(|name| name.as_str());
    let foreign =
        if is_call { foreign::function(name.as_str()) } else { foreign::constant(name.as_str()) };
    let builtins = around.builtins.iter().copied().filter(|_| is_call).chain(["tau", "delta"]);
    let candidates = known.chain(bound).chain(builtins.filter(|_| foreign.is_none()));
    let meant = closest(name.as_str(), candidates).map(|other| format!("did you mean `{other}`?"));
    error.is_borrowed = foreign.is_some();
    match foreign {
        Some((help, Certainty::Sure)) => error.helps.extend(meant.into_iter().chain([help])),
        Some((help, Certainty::MayBeAnAction)) => {
            error.helps.extend([meant.unwrap_or_else(|| how_to_define(name, span, around)), help]);
        }
        None => error.helps.push(meant.unwrap_or_else(|| how_to_define(name, span, around))),
    }
    error
}

fn how_to_define(name: Name, span: &Span, around: &Surroundings) -> String {
    let before = span.source.text[..span.range().start].trim_end();
    let is_data = before.ends_with("..") || before.ends_with(" in") || around.in_data;
    let is_call = span.text().len() > name.as_str().len();
    match (name.as_str().starts_with(char::is_uppercase), is_data, is_call) {
        (true, false, true) => {
            format!("define it with `{name}(x) = …`, or a function with `let {name}(x) = …`")
        }
        (false, false, true) => {
            format!("declare it with `act {name}`, or define a function with `let {name}(x) = …`")
        }
        (_, true, true) => format!(
            "define a function with `let {name}(x) = …`, or a constructor with `data {name}(x)`"
        ),
        (true, false, false) => {
            format!("define it with `{name} = …`, or a constant with `let {name} = …`")
        }
        (true, true, false) => format!("define it with `let {name} = …` or `data {name} = {{…}}`"),
        (false, true, false) => format!(
            "declare it with `data {name}` or `let {name} = …`, or bind it: `sum {name} in D: …`"
        ),
        (false, false, false) => {
            format!("declare it with `act {name}`, or with `data {name}` if it is a value")
        }
    }
}

/// For a value that stands where a process should, if one of the user's blocks has such a state.
pub fn state_of_block(store: &Store, state: &str) -> Option<String> {
    let is_number = state.parse::<i64>().is_ok();
    store.visible().filter(|(key, _)| key.scope.is_none()).find_map(|(key, definition)| {
        let Definition::Block(block) = definition else { return None };
        let (BlockBody::Lts(items) | BlockBody::Automaton(items)) = &block.body else {
            return None;
        };
        let is_written = |written: &Expr| written.span.text() == state;
        let counts = is_number && items.initial.span.text().parse::<i64>().is_ok();
        let mut ends = items.transitions.iter().flat_map(|it| [&it.source, &it.target]);
        let name = key.name;
        let arguments = if block.parameters.is_empty() { "" } else { "(…)" };
        let call = format!("at({name}{arguments}, {state})");
        let has_state = counts || is_written(&items.initial) || ends.any(is_written);
        has_state
            .then(|| format!("for the state `{state}` of `{name}` as a process, write `{call}`"))
    })
}
