use crate::*;

#[test]
fn the_acceptance_scripts_pass() {
    acplab(root(), &["test", "tests/acceptance", "tests/files/files.acp"]).ends(0, &["10 passed, 0 failed"]);
}

#[test]
fn the_sessions_replay() {
    acplab(root(), &["test", "sessions"]).ends(0, &[" 0 failed"]);
}

#[test]
fn the_manual_replays() {
    acplab(root(), &["test", "README.md"]).ends(0, &[" 0 failed"]);
}
