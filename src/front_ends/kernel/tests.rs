use serde_json::json;

use super::connection::Connection;
use super::wire::{Frames, Wire};

/// Signed with the key `secret` by Python's `hmac`.
fn signed_request() -> Frames {
    let header = r#"{"msg_id":"1","msg_type":"kernel_info_request"}"#;
    [
        "client",
        "<IDS|MSG>",
        "0fca6e189cdcc0095e523565e0900c86cd24e5e0bfab2105ab98d33a07a29a4e",
        header,
        "{}",
        "{}",
        "{}",
    ]
    .map(Vec::from)
    .to_vec()
}

#[test]
fn only_what_is_signed_with_the_key_is_read() {
    let wire = Wire::new("secret");
    assert_eq!(wire.decode(&signed_request()).unwrap().kind(), "kernel_info_request");
    assert!(Wire::new("other").decode(&signed_request()).is_none());
    for index in 1..signed_request().len() {
        let mut frames = signed_request();
        assert!(wire.decode(&frames[..index]).is_none());
        frames[index].push(b' ');
        assert!(wire.decode(&frames).is_none());
        frames[index].clear();
        assert!(wire.decode(&frames).is_none());
    }
}

#[test]
fn a_reply_goes_to_the_sender_and_names_the_request() {
    let wire = Wire::new("secret");
    let frames = wire.reply(&wire.decode(&signed_request()).unwrap(), &json!({"status": "ok"}));
    assert_eq!((&frames[0], &frames[4]), (&signed_request()[0], &signed_request()[3]));
    assert_eq!(wire.decode(&frames).unwrap().kind(), "kernel_info_reply");
}

#[test]
fn a_connection_is_loopback_by_default_and_needs_a_key() {
    let file = json!({"key": "k", "shell_port": 1, "control_port": 2, "iopub_port": 3, "stdin_port": 4, "hb_port": 5});
    assert_eq!(Connection::parse(&file.to_string()).unwrap().heartbeat.to_string(), "127.0.0.1:5");
    for (field, value) in [
        ("key", json!("")),
        ("transport", json!("ipc")),
        ("hb_port", json!(70_000)),
        ("ip", json!("x")),
    ] {
        let mut file = file.clone();
        file[field] = value;
        assert!(Connection::parse(&file.to_string()).unwrap_err().contains(field));
    }
}
