//! Runs cells in one session, and answers the other requests that need it.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc;
use std::thread;

use serde_json::{Value, json};
use tokio::sync::mpsc::{UnboundedSender, unbounded_channel};

use super::connection::Connection;
use super::requests::kernel_info;
use super::sockets::{self, Outgoing};
use super::wire::{Request, Wire};
use crate::render::page;
use crate::session::{Input, Reply, Session, Status};
use crate::syntax::{Look, Source};

struct Kernel {
    session: Session,
    wire: Wire,
    outgoing: UnboundedSender<Outgoing>,
    count: usize,
}

/// Serves until Jupyter asks for a shutdown.
pub fn start(connection_file: &str, session: Session) -> Result<(), String> {
    let connection = Connection::parse(connection_file)
        .map_err(|why| format!("cannot use the connection file: {why}"))?;
    let ((sender, requests), (outgoing, queue)) = (mpsc::channel(), unbounded_channel());
    let (wire, interrupt) = (Wire::new(&connection.key), session.engine.budget.interrupt.clone());
    let mut kernel = Kernel { session, wire: wire.clone(), outgoing, count: 0 };
    // Some front ends send the signal as well as, or in place of, the message.
    let signalled = interrupt.clone();
    let _ = ctrlc::set_handler(move || signalled.store(true, Relaxed));
    let server = thread::spawn(move || {
        let runtime = tokio::runtime::Builder::new_current_thread()
            .enable_all()
            .build()
            .map_err(|error| error.to_string())?;
        let served =
            runtime.block_on(sockets::serve(&connection, &wire, &interrupt, sender, queue));
        interrupt.store(true, Relaxed);
        served
    });
    while let Ok(request) = requests.recv() {
        if kernel.answer(&request, false) == "error" && request.content["stop_on_error"] != false {
            Vec::from_iter(requests.try_iter())
                .iter()
                .for_each(|queued| _ = kernel.answer(queued, true));
        }
    }
    server.join().unwrap_or(Err("the sockets have failed".to_string()))
}

/// Jupyter counts in characters.
fn offset(code: &str, cursor: &Value) -> usize {
    cursor
        .as_u64()
        .and_then(|cursor| code.char_indices().nth(cursor as usize))
        .map_or(code.len(), |(offset, _)| offset)
}

impl Kernel {
    /// Gives the status of the reply.
    fn answer(&mut self, request: &Request, is_aborting: bool) -> Value {
        let _ = self.outgoing.send(Outgoing::Broadcast(self.wire.status(request, "busy")));
        let code = request.content["code"].as_str().unwrap_or("");
        let cursor = offset(code, &request.content["cursor_pos"]);
        let content = match request.kind() {
            "kernel_info_request" => Some(kernel_info()),
            "execute_request" if is_aborting => {
                Some(json!({"status": "aborted", "execution_count": self.count}))
            }
            "execute_request" => Some(self.execute(request, code)),
            "complete_request" => {
                let (start, matches) = self.session.completions(&code[..cursor]);
                let [start, end] = [start, cursor].map(|offset| code[..offset].chars().count());
                Some(
                    json!({"status": "ok", "matches": matches, "cursor_start": start, "cursor_end": end, "metadata": {}}),
                )
            }
            "inspect_request" => {
                let text = self.session.inspect(code, cursor);
                Some(
                    json!({"status": "ok", "found": text.is_some(), "data": text.map_or(json!({}), |text| json!({"text/plain": text})), "metadata": {}}),
                )
            }
            "is_complete_request" => Some(match self.session.classify(code) {
                Input::Complete => json!({"status": "complete"}),
                Input::Incomplete => json!({"status": "incomplete", "indent": "  "}),
                Input::Invalid => json!({"status": "invalid"}),
            }),
            "history_request" => Some(json!({"status": "ok", "history": []})),
            "comm_info_request" => Some(json!({"status": "ok", "comms": {}})),
            _ => None,
        };
        content.iter().for_each(|content| {
            _ = self.outgoing.send(Outgoing::Reply(self.wire.reply(request, content)))
        });
        let _ = self.outgoing.send(Outgoing::Broadcast(self.wire.status(request, "idle")));
        content.map_or(Value::Null, |content| content["status"].clone())
    }

    fn execute(&mut self, request: &Request, code: &str) -> Value {
        let (is_silent, wire, outgoing) =
            (request.content["silent"] == true, &self.wire, &self.outgoing);
        let publish = |kind: &str, content: Value| {
            _ = (!is_silent).then(|| {
                outgoing.send(Outgoing::Broadcast(wire.broadcast(request, kind, &content)))
            })
        };
        self.count += usize::from(!is_silent);
        publish("execute_input", json!({"code": code, "execution_count": self.count}));
        let mut failure: Option<(Status, Value)> = None;
        self.session.engine.budget.interrupt.store(false, Relaxed);
        let status = self.session.run_source(Source::new(code), &mut |reply| {
            let warnings = Reply { warnings: reply.warnings.clone(), ..Reply::default() }.diagnostics(Look::Plain);
            if !warnings.is_empty() {
                publish("stream", json!({"name": "stderr", "text": warnings}));
            }
            if let Some(picture) = &reply.picture {
                publish("display_data", json!({"data": {"image/svg+xml": picture.svg(), "text/plain": reply.output()}, "metadata": {}}));
            } else if !reply.lines.is_empty() {
                publish("display_data", json!({"data": {"text/html": page::lines("output", &reply.lines), "text/plain": reply.output()}, "metadata": {}}));
            }
            if reply.status > failure.as_ref().map_or(Status::Ok, |(status, _)| *status) {
                failure = Some((reply.status, error_of(&reply)));
            }
        });
        let was_interrupted = self.session.engine.budget.interrupt.swap(false, Relaxed);
        self.session.has_quit = false;
        let interrupted =
            json!({"ename": "Interrupted", "evalue": "interrupted", "traceback": ["interrupted"]});
        let mut content = match failure
            .filter(|_| status != Status::Ok)
            .map(|(_, error)| error)
            .or(was_interrupted.then_some(interrupted))
        {
            Some(error) => {
                publish("error", error.clone());
                error
            }
            None => json!({"user_expressions": {}, "payload": []}),
        };
        content["status"] = if content["ename"].is_null() { "ok" } else { "error" }.into();
        content["execution_count"] = self.count.into();
        content
    }
}

/// A false assertion is an error of its cell, so that "run all" and `nbclient` notice it.
fn error_of(reply: &Reply) -> Value {
    let (name, message, shown) = match &reply.error {
        Some(error) => (
            "Error",
            error.message.clone(),
            error.render(crate::syntax::Severity::Error, Look::Plain),
        ),
        None => {
            let message = if reply.status == Status::False {
                "an assertion is false"
            } else {
                "an assertion is undecided"
            };
            ("Assertion", message.to_string(), message.to_string())
        }
    };
    json!({"ename": name, "evalue": message, "traceback": Vec::from_iter(shown.lines())})
}
