//! The relations: each with its definition, its names and the method that decides it.
//!
//! Below, s –a→ s' is a step, ⇒ is zero or more τ, and s↓ says that s has terminated successfully.
//! Every relation observes termination, as if it were one last visible action. Numbers in brackets
//! are sections of the book.

use super::inclusion::Observed;
use super::moves::{Rules, Second, Steps};
use crate::systems::lts::Side;

/// How a relation is decided. Evidence, `verify` and `minimize` follow from this too.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Method {
    Isomorphism,
    Bisimulation(Steps),
    /// Branching or weak bisimulation, with the root condition.
    RootedBisimulation(Steps),
    Simulation(Second),
    Inclusion(Observed),
}

struct Definition {
    /// That of a preorder begins with `<=`.
    operator: &'static str,
    name: &'static str,
    adjective: &'static str,
    method: Method,
    /// The next coarser relations, with and without those that are [`Relation::is_extra`].
    implies: &'static [Relation],
    /// What the parts of a large network may be reduced by: a congruence that implies the relation.
    congruence: Option<Relation>,
}

/// Makes the type and its table from one list, so that neither can lack a relation.
macro_rules! relations {
    ($($(#[$doc:meta])+ $relation:ident { $($field:ident: $value:expr,)+ })+) => {
        /// No relation comes after one that it implies.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        pub enum Relation {
            $($(#[$doc])+ $relation,)+
        }

        const TABLE: &[(Relation, Definition)] = {
            use Relation::*;
            &[$(($relation, Definition { $($field: $value,)+ }),)+]
        };
    };
}

relations! {
    /// A bijection f between the reachable states maps the one initial state to the other, and
    /// s –a→ s' just if f(s) –a→ f(s'), and s↓ just if f(s)↓ (4.2).
    Iso {
        operator: "~_iso",
        name: "iso",
        adjective: "isomorphic",
        method: Method::Isomorphism,
        implies: &[Strong],
        congruence: None,
    }
    /// A symmetric R relates the initial states, and if s R t and s –a→ s', then t –a→ t' with
    /// s' R t' (1.6). Here τ is an action like any other.
    Strong {
        operator: "~",
        name: "strong",
        adjective: "strongly bisimilar",
        method: Method::Bisimulation(Steps::Strong),
        implies: &[ReadySim, Rooted, DivBranching],
        congruence: None,
    }
    /// [`Relation::ReadySimPreorder`] both ways. Not in the book.
    ReadySim {
        operator: "~_readysim",
        name: "readysim",
        adjective: "ready simulation equivalent",
        method: Method::Simulation(Second::Offer),
        implies: &[Sim, Readiness, ReadySimPreorder],
        congruence: None,
    }
    /// [`Relation::SimPreorder`] both ways, maybe by two different relations. Not in the book.
    Sim {
        operator: "~_sim",
        name: "sim",
        adjective: "simulation equivalent",
        method: Method::Simulation(Second::Nothing),
        implies: &[StrongTrace, SimPreorder],
        congruence: None,
    }
    /// The same sequences of actions, τ included, label their paths: the trace equivalence of the
    /// chapters without abstraction (1.6).
    StrongTrace {
        operator: "~_strongtrace",
        name: "strongtrace",
        adjective: "strong trace equivalent",
        method: Method::Inclusion(Observed::StrongTraces),
        implies: &[Trace],
        congruence: None,
    }
    /// A branching bisimulation R meets the root condition: each step s₀ –a→ s' of an initial
    /// state, even a τ, is answered at once by t₀ –a→ t' with s' R t' (4.5). The book's equality.
    Rooted {
        operator: "~_rb",
        name: "rooted",
        adjective: "rooted branching bisimilar",
        method: Method::RootedBisimulation(Steps::Branching),
        implies: &[Branching, RootedWeak],
        congruence: Some(Rooted),
    }
    /// In a branching bisimulation R, if s R t and s has an endless path of τ through states related
    /// to t, then t –τ→ t' with t' related to one of them. Not in the book.
    DivBranching {
        operator: "~_divbranching",
        name: "divbranching",
        adjective: "divergence-preserving branching bisimilar",
        method: Method::Bisimulation(Steps::DivBranching),
        implies: &[Branching, Readiness, FailuresDivergences, Failures],
        congruence: Some(DivBranching),
    }
    /// A symmetric R relates the initial states, and if s R t and s –a→ s', then a = τ and s' R t,
    /// or t ⇒ u –a→ t' with s R u and s' R t'; and if s↓, then t ⇒ u with s R u and u↓ (3.2, 4.5).
    Branching {
        operator: "~_b",
        name: "branching",
        adjective: "branching bisimilar",
        method: Method::Bisimulation(Steps::Branching),
        implies: &[Weak],
        congruence: Some(Branching),
    }
    /// A weak bisimulation R meets Milner's root condition: each step s₀ –τ→ s' of an initial state
    /// is answered by t₀ –τ→ ⇒ t' with s' R t'. His observational congruence. Not in the book.
    RootedWeak {
        operator: "~_rweak",
        name: "rweak",
        adjective: "rooted weakly bisimilar",
        method: Method::RootedBisimulation(Steps::Weak),
        implies: &[Weak],
        congruence: Some(Rooted),
    }
    /// A symmetric R relates the initial states, and if s R t and s –a→ s', then s' R t' for some
    /// t ⇒ –a→ ⇒ t', or for some t ⇒ t' if a = τ. The book does not define it.
    Weak {
        operator: "~_weak",
        name: "weak",
        adjective: "weakly bisimilar",
        method: Method::Bisimulation(Steps::Weak),
        implies: &[Trace],
        congruence: Some(Branching),
    }
    /// They have the same traces, and the same ready pairs (σ, X): the trace σ leads to a state that
    /// has no τ and just the actions of X. Not in the book.
    Readiness {
        operator: "~_readiness",
        name: "readiness",
        adjective: "readiness equivalent",
        method: Method::Inclusion(Observed::Readiness),
        implies: &[Completed, Failures],
        congruence: Some(DivBranching),
    }
    /// They are trace equivalent, and the same traces lead to a state that has no step and has not
    /// terminated. Endless τ is no such end, so branching bisimilarity does not imply this. Not in
    /// the book.
    Completed {
        operator: "~_completed",
        name: "completed",
        adjective: "completed trace equivalent",
        method: Method::Inclusion(Observed::CompletedTraces),
        implies: &[Trace],
        congruence: Some(DivBranching),
    }
    /// They have the same traces and the same terminating traces, where a trace is the sequence of
    /// visible actions on a path from the initial state (4.5).
    Trace {
        operator: "~_tr",
        name: "trace",
        adjective: "trace equivalent",
        method: Method::Inclusion(Observed::Traces),
        implies: &[Language, TracePreorder],
        congruence: Some(Branching),
    }
    /// They have the same terminating traces (1.4, 4.5).
    Language {
        operator: "~_l",
        name: "language",
        adjective: "language equivalent",
        method: Method::Inclusion(Observed::Language),
        implies: &[],
        congruence: Some(Branching),
    }
    /// [`Relation::SimPreorder`], by an R that relates only states that offer the same actions. Not
    /// in the book.
    ReadySimPreorder {
        operator: "<=_readysim",
        name: "readysim",
        adjective: "in the ready simulation preorder",
        method: Method::Simulation(Second::Offer),
        implies: &[SimPreorder, Failures],
        congruence: None,
    }
    /// Some R relates the left initial state to the right one, and if s R t and s –a→ s', then
    /// t –a→ t' with s' R t'. Here τ is an action like any other. Not in the book.
    SimPreorder {
        operator: "<=_sim",
        name: "sim",
        adjective: "in the simulation preorder",
        method: Method::Simulation(Second::Nothing),
        implies: &[TracePreorder],
        congruence: None,
    }
    /// The right has each divergence of the left, a trace after which τ can go on for ever, and each
    /// of its failures. After a divergence, everything counts as possible. Not in the book.
    FailuresDivergences {
        operator: "<=_fd",
        name: "fd",
        adjective: "in the failures-divergences preorder",
        method: Method::Inclusion(Observed::FailuresDivergences),
        implies: &[],
        congruence: Some(DivBranching),
    }
    /// The right has each trace of the left, and each failure (σ, X): the trace σ leads to a state
    /// that has no τ and no action of X. Not in the book.
    Failures {
        operator: "<=_failures",
        name: "failures",
        adjective: "in the stable failures preorder",
        method: Method::Inclusion(Observed::Failures),
        implies: &[TracePreorder],
        congruence: Some(DivBranching),
    }
    /// The right has each trace and each terminating trace of the left: half of
    /// [`Relation::Trace`] (4.5).
    TracePreorder {
        operator: "<=_trace",
        name: "trace",
        adjective: "in the trace preorder",
        method: Method::Inclusion(Observed::Traces),
        implies: &[],
        congruence: Some(Branching),
    }
}

impl Method {
    /// The game that refutes the relation, or else what is observed of traces. Isomorphism has the
    /// rules of strong bisimulation, which it implies, and the root condition is not among the rules.
    pub fn game(self) -> Result<Rules, Observed> {
        match self {
            Method::Isomorphism => Ok(Rules::bisimulation(Steps::Strong)),
            Method::Bisimulation(steps) | Method::RootedBisimulation(steps) => {
                Ok(Rules::bisimulation(steps))
            }
            Method::Simulation(second) => Ok(Rules { steps: Steps::Strong, second }),
            Method::Inclusion(observed) => Err(observed),
        }
    }
}

impl Relation {
    pub fn all() -> impl Iterator<Item = Relation> {
        TABLE.iter().map(|row| row.0)
    }

    /// Whether plain `compare` leaves it out.
    pub fn is_extra(self) -> bool {
        use Relation::*;
        matches!(self, RootedWeak | Readiness | Completed | ReadySimPreorder)
    }

    fn definition(self) -> &'static Definition {
        &TABLE[self as usize].1
    }

    pub fn operator(self) -> &'static str {
        self.definition().operator
    }

    pub fn name(self) -> &'static str {
        self.definition().name
    }

    /// Completes "the two are …".
    pub fn adjective(self) -> &'static str {
        self.definition().adjective
    }

    pub fn is_preorder(self) -> bool {
        self.operator().starts_with("<=")
    }

    /// The sides whose behaviour the other must allow.
    pub fn sides(self) -> &'static [Side] {
        if self.is_preorder() { &[Side::Left] } else { &[Side::Left, Side::Right] }
    }

    pub fn method(self) -> Method {
        self.definition().method
    }

    /// What counts as one move in its game; a single step if it has none.
    pub fn steps(self) -> Steps {
        self.method().game().map_or(Steps::Strong, |rules| rules.steps)
    }

    pub fn is_rooted(self) -> bool {
        matches!(self.method(), Method::RootedBisimulation(_))
    }

    /// Whether classes of states show that it holds.
    pub fn has_classes(self) -> bool {
        match self.method() {
            Method::Isomorphism | Method::Bisimulation(_) | Method::RootedBisimulation(_) => true,
            Method::Simulation(_) | Method::Inclusion(_) => false,
        }
    }

    /// The next coarser relations.
    pub fn implies(self) -> &'static [Relation] {
        self.definition().implies
    }

    /// Whether it is the other relation, or implies it.
    pub fn is_as_fine_as(self, other: Relation) -> bool {
        self == other || self.implies().iter().any(|next| next.is_as_fine_as(other))
    }

    /// What the parts of a large network may be reduced by without a change to the verdict.
    pub fn congruence(self) -> Option<Relation> {
        self.definition().congruence
    }

    /// Whether traces and terminating traces alone decide it.
    pub fn is_about_traces(self) -> bool {
        Relation::Trace.is_as_fine_as(self)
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
            None if operator == "<=_tr" => Some(Relation::TracePreorder),
            None => Relation::all().find(|relation| relation.operator() == operator),
        }
    }
}

/// In JSON a relation is its operator.
impl serde::Serialize for Relation {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.operator())
    }
}
