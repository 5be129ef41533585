//! The relations and their names.

/// Finest first. Every relation observes successful termination.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Relation {
    Iso,
    Strong,
    ReadySim,
    Sim,
    StrongTrace,
    Rooted,
    DivBranching,
    Branching,
    Weak,
    Trace,
    Language,
    SimPreorder,
    FailuresDivergences,
    Failures,
    TracePreorder,
}

use Relation::*;

/// Each relation with its operator, its name and how a sentence calls it.
const TABLE: [(Relation, &str, &str, &str); 15] = [
    (Iso, "~_iso", "iso", "isomorphic"),
    (Strong, "~", "strong", "strongly bisimilar"),
    (ReadySim, "~_readysim", "readysim", "ready simulation equivalent"),
    (Sim, "~_sim", "sim", "simulation equivalent"),
    (StrongTrace, "~_strongtrace", "strongtrace", "strong trace equivalent"),
    (Rooted, "~_rb", "rooted", "rooted branching bisimilar"),
    (DivBranching, "~_divbranching", "divbranching", "divergence-preserving branching bisimilar"),
    (Branching, "~_b", "branching", "branching bisimilar"),
    (Weak, "~_weak", "weak", "weakly bisimilar"),
    (Trace, "~_tr", "trace", "trace equivalent"),
    (Language, "~_l", "language", "language equivalent"),
    (SimPreorder, "<=_sim", "sim", "in the simulation preorder"),
    (FailuresDivergences, "<=_fd", "fd", "in the failures-divergences preorder"),
    (Failures, "<=_failures", "failures", "in the stable failures preorder"),
    (TracePreorder, "<=_trace", "trace", "in the trace preorder"),
];

impl Relation {
    pub fn all() -> impl Iterator<Item = Relation> {
        TABLE.iter().map(|row| row.0)
    }

    pub fn operator(self) -> &'static str {
        TABLE[self as usize].1
    }

    pub fn name(self) -> &'static str {
        TABLE[self as usize].2
    }

    /// Completes "the two are …".
    pub fn adjective(self) -> &'static str {
        TABLE[self as usize].3
    }

    pub fn is_preorder(self) -> bool {
        self.operator().starts_with('<')
    }

    /// The equivalence with this name or suffix: `branching`, `b`.
    pub fn equivalence_named(name: &str) -> Option<Relation> {
        Relation::all().find(|relation| {
            !relation.is_preorder()
                && (relation.name() == name || relation.operator().strip_prefix("~_") == Some(name))
        })
    }

    /// The relation written as this operator: `~`, `~_b`, `~_branching`, `<=_fd`.
    pub fn from_operator(operator: &str) -> Option<Relation> {
        match operator.strip_prefix("~_") {
            Some(name) => Relation::equivalence_named(name),
            None if operator == "<=_tr" => Some(TracePreorder),
            None => Relation::all().find(|relation| relation.operator() == operator),
        }
    }
}
