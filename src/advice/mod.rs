//! What to say of a name that means nothing.

use crate::store::{Store, port_parts};
use crate::syntax::{Diagnostic, Name, Span, closest};

/// For a word that is a command in other programs.
pub fn foreign_command(word: &str) -> Option<&'static str> {
    (word == "redo").then_some("there is no `redo`; press Up to type the statement again")
}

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
    let known = around.store.visible().map(|(key, _)| key.name.as_str());
    let bound = around.bound.iter().map(|name| name.as_str());
    let is_call = span.text().len() > name.as_str().len();
    let builtins = around.builtins.iter().copied().filter(|_| is_call).chain(["tau", "delta"]);
    if let Some((_, port)) = port_parts(name).filter(|(_, port)| !port.is_empty()) {
        return error
            .help(format!("declare `s_{port}`, `r_{port}` and `c_{port}` with `ports {port}`"));
    }
    if matches!(name.as_str(), "nil" | "Nil" | "NIL" | "STOP" | "Stop") {
        error = error.help("the process that does nothing is `delta`");
    }
    if let Some(other) = closest(name.as_str(), known.chain(bound).chain(builtins)) {
        return error.help(format!("did you mean `{other}`?"));
    }
    let before = span.source.text[..span.range().start].trim_end();
    let is_data = before.ends_with("..") || before.ends_with(" in") || around.in_data;
    error.help(match (name.as_str().starts_with(char::is_uppercase), is_data) {
            (true, false) => format!("define it with `{name} = …`, or a constant with `let {name} = …`"),
            (true, true) => format!("define it with `let {name} = …` or `data {name} = {{…}}`"),
            (false, true) => {
                format!("declare it with `data {name}` or `let {name} = …`, or bind it: `sum {name} in D: …`")
            }
            (false, false) => format!("declare it with `act {name}`, or with `data {name}` if it is a value"),
        })
}
