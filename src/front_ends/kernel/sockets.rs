//! The five sockets. They have a thread of their own, so that heartbeats, interrupts and shutdown
//! are answered while a cell runs.

use std::net::SocketAddr;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::Sender;
use std::time::Duration;

use rustc_hash::FxHashSet;
use serde_json::json;
use tokio::sync::mpsc::UnboundedReceiver;
use zeromq::{PubSocket, RouterSocket, Socket, SocketRecv, SocketSend, ZmqMessage, ZmqResult};

use super::connection::Connection;
use super::parent::parent;
use super::requests::kernel_info;
use super::wire::{Frames, Request, Wire};

/// Sending only queues a message, so the last reply gets this long to leave.
const LINGER: Duration = Duration::from_millis(100);

pub enum Outgoing {
    Reply(Frames),
    Broadcast(Frames),
}

/// Passes shell requests to `requests` and sends what comes from `outgoing`, until shutdown.
pub async fn serve(
    connection: &Connection,
    wire: &Wire,
    interrupt: &AtomicBool,
    requests: Sender<Request>,
    mut outgoing: UnboundedReceiver<Outgoing>,
) -> Result<(), String> {
    let mut shell: RouterSocket = bind(connection.shell).await?;
    let mut control: RouterSocket = bind(connection.control).await?;
    let mut heartbeat: RouterSocket = bind(connection.heartbeat).await?;
    let mut iopub: PubSocket = bind(connection.iopub).await?;
    let _stdin: RouterSocket = bind(connection.stdin).await?;
    let mut seen = FxHashSet::default();
    let mut accept = |message: ZmqResult<ZmqMessage>| {
        let frames: Frames = message.ok()?.iter().map(|frame| frame.to_vec()).collect();
        // A message that someone recorded and sends again is signed too.
        wire.decode(&frames).filter(|request| seen.insert(request.id()))
    };
    let first_parent = parent();
    let mut each_second = tokio::time::interval(Duration::from_secs(1));
    loop {
        let (request, socket) = tokio::select! {
            message = shell.recv() => match accept(message) {
                Some(request) if request.kind() != "shutdown_request" => {
                    let _ = requests.send(request);
                    continue;
                }
                request => (request, &mut shell),
            },
            message = control.recv() => (accept(message), &mut control),
            Ok(ping) = heartbeat.recv() => {
                let _ = heartbeat.send(ping).await;
                continue;
            }
            message = outgoing.recv() => {
                match message {
                    Some(Outgoing::Reply(frames)) => send(&mut shell, frames).await,
                    Some(Outgoing::Broadcast(frames)) => send(&mut iopub, frames).await,
                    None => return Ok(()),
                }
                continue;
            }
            _ = each_second.tick() => match parent() == first_parent {
                true => continue,
                false => return Ok(()),
            },
        };
        let Some(request) = request else { continue };
        let reply = match request.kind() {
            "kernel_info_request" => kernel_info(),
            "interrupt_request" => {
                interrupt.store(true, Relaxed);
                json!({"status": "ok"})
            }
            "shutdown_request" => {
                json!({"status": "ok", "restart": request.content["restart"] == true})
            }
            _ => continue,
        };
        send(&mut iopub, wire.status(&request, "busy")).await;
        send(socket, wire.reply(&request, &reply)).await;
        send(&mut iopub, wire.status(&request, "idle")).await;
        if request.kind() == "shutdown_request" {
            tokio::time::sleep(LINGER).await;
            return Ok(());
        }
    }
}

async fn bind<S: Socket>(address: SocketAddr) -> Result<S, String> {
    let mut socket = S::new();
    let bound = socket.bind(&format!("tcp://{address}")).await;
    bound.map_err(|error| format!("cannot listen on {address}: {error}"))?;
    Ok(socket)
}

async fn send(socket: &mut impl SocketSend, frames: Frames) {
    let mut frames = frames.into_iter();
    let mut message = ZmqMessage::from(frames.next().unwrap_or_default());
    frames.for_each(|frame| message.push_back(frame.into()));
    // A front end that has gone away is no reason to stop.
    let _ = socket.send(message).await;
}
