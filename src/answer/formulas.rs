//! Why a formula, or a property of a net, holds or fails.

use serde::Serialize;

use super::paths::Path;

#[derive(Debug, Clone, Serialize)]
pub struct FormulaEvidence {
    /// Whether the process satisfies the formula.
    pub holds: bool,
    /// The path that shows it, if one does.
    pub path: Option<Path>,
}

impl FormulaEvidence {
    pub fn paths(&self) -> Vec<&Path> {
        self.path.iter().collect()
    }
}

#[derive(Debug, Clone, Serialize)]
#[serde(tag = "ground", rename_all = "snake_case")]
pub enum NetEvidence {
    /// Bounded: no transition gives more tokens than it takes.
    NeverGrows,
    /// Bounded, with so many markings; none has more tokens in a place than `place` gets.
    Finite { markings: usize, tokens: u64, place: Option<String> },
    /// Unbounded: the last `cycle` steps of the path can fire again and again, and fill `place`.
    Unbounded { path: Path, cycle: usize, place: String },
    /// Safe, with so many markings.
    Safe { markings: usize },
    /// Not safe: the path leaves so many tokens in `place`.
    Unsafe { path: Path, place: String, tokens: u64 },
    /// Live, with so many markings and transitions.
    Live { markings: usize, transitions: usize },
    /// Live and unbounded: it never needs more than so many tokens in a place.
    LiveWithin { tokens: u64, transitions: usize },
    /// Not live: after the path, `transition` can never fire.
    Dead { path: Path, transition: NetTransition },
}

#[derive(Debug, Clone, Serialize)]
pub struct NetTransition {
    pub inputs: String,
    pub action: String,
    pub outputs: String,
}

impl NetEvidence {
    pub fn paths(&self) -> Vec<&Path> {
        match self {
            NetEvidence::Unbounded { path, .. }
            | NetEvidence::Unsafe { path, .. }
            | NetEvidence::Dead { path, .. } => vec![path],
            _ => Vec::new(),
        }
    }
}
