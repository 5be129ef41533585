//! The names that `ports` declares.

use crate::language::syntax::Name;

/// `('s', "1")` for `s_1`.
pub fn port_parts(name: Name) -> Option<(char, &'static str)> {
    let (kind, port) = name.as_str().split_once('_')?;
    matches!(kind, "s" | "r" | "c").then(|| (char::from(kind.as_bytes()[0]), port))
}
