//! What an operator has besides its operands: a communication function, a set, a renaming or data.

use std::cmp::Ordering;
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use indexmap::IndexSet;

use crate::base::name::Name;

/// A communication function. It is a number, so that a term stays small.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Gamma(u32);

/// Like the names themselves, these are kept until the program ends.
fn function_names() -> MutexGuard<'static, IndexSet<Name>> {
    static NAMES: LazyLock<Mutex<IndexSet<Name>>> = LazyLock::new(Mutex::default);
    NAMES.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Gamma {
    pub const DEFAULT: Gamma = Gamma(0);
    /// That of `|||`.
    pub const NONE: Gamma = Gamma(1);
    const FIRST_NAMED: u32 = 2;

    pub fn named(name: Name) -> Gamma {
        Gamma(Gamma::FIRST_NAMED + function_names().insert_full(name).0 as u32)
    }

    pub fn name(self) -> Option<Name> {
        self.0.checked_sub(Gamma::FIRST_NAMED).map(|index| function_names()[index as usize])
    }
}

/// By name, since the numbers depend on what other sessions have done.
impl Ord for Gamma {
    fn cmp(&self, other: &Gamma) -> Ordering {
        (self.name(), self.0).cmp(&(other.name(), other.0))
    }
}

impl PartialOrd for Gamma {
    fn partial_cmp(&self, other: &Gamma) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum RelabelKind {
    Encap,
    Hide,
    Rename,
}

/// An `encap`, `hide` or `rename`. Whoever builds the term numbers the sets and renamings.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[repr(C, packed)]
pub struct RelabelId {
    pub kind: RelabelKind,
    pub number: u32,
}

/// What the form of an operator's rules shows that it preserves. Each includes those before it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Preserves {
    Strong,
    Rooted,
    Branching,
}

/// An operator of the user's, with its data. It is packed, as [`RelabelId`] is, so that a term stays small.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(C, packed)]
pub struct DefinedId {
    /// Among the rows that come after the table's.
    pub row: u16,
    pub preserves: Preserves,
    /// Whoever builds the term numbers the operators with their data.
    pub number: u32,
}

impl RelabelId {
    /// With the `H`, `I` or `f` of a rule or an axiom, which stands for any.
    pub const fn any(kind: RelabelKind) -> RelabelId {
        RelabelId { kind, number: u32::MAX }
    }

    pub fn is_any(self) -> bool {
        self == RelabelId::any(self.kind)
    }
}

/// The order in which the components of a symbolic network are shown.
impl Ord for RelabelId {
    fn cmp(&self, other: &RelabelId) -> Ordering {
        let key = |id: &RelabelId| (id.kind == RelabelKind::Rename, id.number, id.kind as u8);
        key(self).cmp(&key(other))
    }
}

impl PartialOrd for RelabelId {
    fn partial_cmp(&self, other: &RelabelId) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
