//! What happens on the way to a reply, and its answer does not tell.

use super::store::Key;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Event {
    /// A name or list was shortened, or a module's own actions were left out.
    Abbreviated,
    NamedStateOf(Key),
    NamedHiddenAction,
    ShowedModuleText,
    ShowedLongTerm,
    /// `find` did without exploring the whole system.
    FoundByShortcut,
    /// Plain exploration and the shortcuts both worked on a large network.
    Raced,
    /// The same, where the shortcuts keep only traces.
    RacedOnTraces,
    /// A fixpoint's data reached a limit in a system that did not.
    OnlyDataWereOpen,
    DrewManyArrows,
    /// The caption of a walk is not the text that started it.
    RenamedWalk,
    /// The reply says where the states come from that were too many.
    ToldGrowth,
    /// A note on a network rests on a component that has a fault.
    SkippedFault,
}
