//! Runs cells in one session, and answers the other requests that need it.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc;
use std::thread;
use std::time::Instant;

use serde_json::{Value, json};
use tokio::sync::mpsc::{UnboundedSender, unbounded_channel};

use super::connection::Connection;
use super::queue::{Fate, Queue};
use super::requests::kernel_info;
use super::sockets::{self, Outgoing};
use super::wire::{Request, Wire};
use crate::front_ends::machine::signals::uninterrupted;
use crate::language::syntax::Source;
use crate::session::commands::{Input, Session};
use crate::session::render::jupyter::{Outputs, failed};

struct Kernel {
    session: Session,
    wire: Wire,
    queue: Queue,
    outgoing: UnboundedSender<Outgoing>,
    count: usize,
}

/// Serves until Jupyter asks for a shutdown.
pub fn start(connection_file: &str, session: Session) -> Result<(), String> {
    let connection = Connection::parse(connection_file)
        .map_err(|why| format!("cannot use the connection file: {why}"))?;
    let (sender, requests) = mpsc::channel();
    let (outgoing, unsent) = unbounded_channel();
    let wire = Wire::new(&connection.key);
    let interrupt = session.budget().interrupt.clone();
    let queue = Queue::new(requests);
    let mut kernel = Kernel { session, wire: wire.clone(), queue, outgoing, count: 0 };
    // Some front ends send the signal as well as, or in place of, the message.
    let signalled = interrupt.clone();
    let _ = uninterrupted(|| ctrlc::set_handler(move || signalled.store(true, Relaxed)));
    let serve = move || {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
        let runtime = runtime.map_err(|error| error.to_string())?;
        let served =
            runtime.block_on(sockets::serve(&connection, &wire, &interrupt, sender, unsent));
        interrupt.store(true, Relaxed);
        served
    };
    let server = uninterrupted(|| thread::spawn(serve));
    while let Some((request, fate)) = kernel.queue.next() {
        kernel.answer(&request, fate);
    }
    server.join().unwrap_or(Err("the sockets have failed".to_string()))
}

/// Jupyter counts in characters.
fn offset(code: &str, cursor: &Value) -> usize {
    let character = cursor.as_u64().and_then(|cursor| code.char_indices().nth(cursor as usize));
    character.map_or(code.len(), |(offset, _)| offset)
}

impl Kernel {
    fn answer(&mut self, request: &Request, fate: Fate) {
        let _ = self.outgoing.send(Outgoing::Broadcast(self.wire.status(request, "busy")));
        let code = request.content["code"].as_str().unwrap_or("");
        let cursor = offset(code, &request.content["cursor_pos"]);
        let content = match request.kind() {
            "kernel_info_request" => Some(kernel_info()),
            "execute_request" if fate == Fate::Abort => {
                Some(json!({"status": "aborted", "execution_count": null}))
            }
            "execute_request" => Some(self.execute(request, code)),
            "complete_request" => {
                let (start, matches) = self.session.completions(&code[..cursor]);
                let [start, end] = [start, cursor].map(|offset| code[..offset].chars().count());
                Some(json!({
                    "status": "ok", "matches": matches, "metadata": {},
                    "cursor_start": start, "cursor_end": end,
                }))
            }
            "inspect_request" => {
                let text = self.session.inspect(code, cursor);
                let data = text.as_ref().map_or(json!({}), |text| json!({"text/plain": text}));
                Some(json!({"status": "ok", "found": text.is_some(), "data": data, "metadata": {}}))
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
    }

    fn execute(&mut self, request: &Request, code: &str) -> Value {
        let begun = Instant::now();
        let is_silent = request.content["silent"] == true;
        let wire = &self.wire;
        let outgoing = &self.outgoing;
        let publish = |kind: &str, content: &Value| {
            if !is_silent {
                let _ = outgoing.send(Outgoing::Broadcast(wire.broadcast(request, kind, content)));
            }
        };
        let show = |output: Value| {
            let mut content = output;
            let kind = content.as_object_mut().and_then(|it| it.shift_remove("output_type"));
            publish(kind.as_ref().and_then(Value::as_str).unwrap_or_default(), &content);
            content
        };
        self.count += usize::from(!is_silent && request.content["store_history"] != false);
        publish("execute_input", &json!({"code": code, "execution_count": self.count}));
        let mut outputs = Outputs::default();
        self.session.budget().interrupt.store(false, Relaxed);
        let status = self.session.run_source(Source::new(code), &mut |reply| {
            outputs.of(&reply).into_iter().for_each(|output| _ = show(output));
        });
        let was_interrupted = self.session.budget().interrupt.swap(false, Relaxed);
        self.session.take_back_quit();
        let interruption = was_interrupted.then(|| failed("Interrupted", "interrupted"));
        let Some(failure) = outputs.failure(status).or(interruption) else {
            return json!({
                "status": "ok", "execution_count": self.count,
                "user_expressions": {}, "payload": [],
            });
        };
        if !is_silent && request.content["stop_on_error"] != false {
            self.queue.give_up_after(request, begun);
        }
        let mut content = show(failure);
        content["status"] = "error".into();
        content["execution_count"] = self.count.into();
        content
    }
}
