//! Replies as the outputs of a cell in Jupyter.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};

use super::page;
use crate::base::markup::RECORDED_WIDTH;
use crate::language::syntax::{Diagnostic, Look, Severity};
use crate::session::commands::{Effects, Facet, Reply, Status};
use crate::session::explain::WORDING;
use crate::session::notebook::jupyter::{DIAGNOSTIC, display};

/// A cell has one error at most, which comes last. This holds it back.
#[derive(Default)]
pub struct Outputs {
    error: Option<Diagnostic>,
}

impl Outputs {
    pub fn of(&mut self, reply: &Reply) -> Vec<Value> {
        let mut outputs = Vec::new();
        // If the cell goes on, the error was one that a loaded notebook shows on purpose.
        let survived =
            self.error.take_if(|_| reply.status != Status::Error || reply.error.is_some());
        outputs
            .extend(survived.map(|it| stream("stderr", it.render(Severity::Error, Look::Plain))));
        for warning in &reply.warnings {
            let name = if warning.is_incidental { "stdout" } else { "stderr" };
            outputs.push(stream(name, warning.render(Severity::Warning, Look::Plain)));
        }
        if let Some(picture) = &reply.picture {
            let svg = picture.svg();
            let html = format!(
                "<img alt=\"a picture of the system\" src=\"data:image/svg+xml;base64,{}\" \
                 style=\"max-width:100%;height:auto\">",
                BASE64_STANDARD.encode(&svg)
            );
            let forms =
                json!({"image/svg+xml": svg, "text/html": html, "text/plain": reply.output()});
            outputs.push(display(forms, WORDING));
        } else if !reply.lines.is_empty() {
            let html = page::lines("output", &reply.lines_within(RECORDED_WIDTH));
            outputs
                .push(display(json!({"text/html": html, "text/plain": reply.output()}), WORDING));
        }
        if Effects::of(reply.kind).changes(Facet::Files) && reply.status == Status::Ok {
            outputs.extend(reply.tips.iter().map(|tip| stream("stdout", format!("{tip}\n"))));
        }
        self.error = reply.error.clone().or(self.error.take());
        outputs
    }

    /// A false assertion is an error of its cell, so that "run all" and `nbclient` notice it.
    pub fn failure(self, status: Status) -> Option<Value> {
        match (status, self.error) {
            (Status::Ok, _) => None,
            (_, Some(it)) => {
                Some(error(DIAGNOSTIC, &it.message, &it.render(Severity::Error, Look::Plain)))
            }
            (Status::False, None) => Some(failed("Assertion", "an assertion is false")),
            (_, None) => Some(failed("Assertion", "an assertion is undecided")),
        }
    }
}

pub fn failed(name: &str, message: &str) -> Value {
    error(name, message, message)
}

fn error(name: &str, message: &str, shown: &str) -> Value {
    let traceback = Vec::from_iter(shown.lines());
    json!({"ename": name, "evalue": message, "output_type": "error", "traceback": traceback})
}

fn stream(name: &str, text: String) -> Value {
    json!({"name": name, "output_type": "stream", "text": text})
}
