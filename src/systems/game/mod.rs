//! Games between the user and a machine that plays perfectly.

mod bisimulation;
pub mod formulas;
mod rules;
#[cfg(test)]
mod tests;

pub use bisimulation::Game;
pub use rules::Turn;

/// The defender stands for the claim: that two processes are related, or that a formula holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Role {
    Attacker,
    Defender,
}

impl Role {
    fn opponent(self) -> Role {
        if self == Role::Attacker { Role::Defender } else { Role::Attacker }
    }
}
