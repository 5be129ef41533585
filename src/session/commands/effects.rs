//! What a statement is for, and which parts of a session it reads and changes.

use super::table;

/// A part of a session's state.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Facet {
    Store,
    Settings,
    /// The walk, game or goal, and the source of `random`.
    Activity,
    /// What `step path` refers to.
    Paths,
    Proofs,
    Files,
    /// What `export proof` refers to. Any statement may change it, so no list names it.
    Latest,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Defines,
    /// With operands it begins a walk, game or goal.
    Starts,
    Moves,
    /// It asks about the walk, game or goal, and leaves it as it is.
    Aside,
    /// It shows or sets something, and claims nothing.
    Shows,
    Claims,
    /// It gives a verdict in words of its own, and `assert` may stand before it.
    Judges,
    /// It has no place in a saved notebook.
    Chore,
}

pub struct Effects {
    pub role: Role,
    /// Besides the store and the settings, which every statement may read.
    pub reads: &'static [Facet],
    pub changes: &'static [Facet],
}

const DEFINITION: Effects = Effects { role: Role::Defines, reads: &[], changes: &[Facet::Store] };
/// A number may be a move, and a claim shows evidence.
const EXPRESSION: Effects = Effects {
    role: Role::Moves,
    reads: &[Facet::Activity, Facet::Proofs],
    changes: &[Facet::Activity, Facet::Paths, Facet::Proofs],
};

impl Effects {
    /// By the kind of a statement or reply.
    pub fn of(kind: &str) -> &'static Effects {
        match table::named(kind) {
            Some(command) => &command.effects,
            None if kind == "definition" => &DEFINITION,
            None => &EXPRESSION,
        }
    }

    pub fn of_command(word: &str) -> Option<&'static Effects> {
        table::named(word).map(|command| &command.effects)
    }

    pub fn changes(&self, facet: Facet) -> bool {
        self.changes.contains(&facet)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::language::syntax::{Parser, Source};
    use crate::session::commands::{COMMANDS, Reply, Session, Watcher};

    /// What can be seen of each facet, as it was after the statement before; and how many changes
    /// and uses of files were seen.
    struct Audit([(Facet, String); 4], usize, usize);

    fn facets(session: &Session) -> [(Facet, String); 4] {
        let (budget, store) = (&session.engine.budget, session.engine.store());
        [
            (Facet::Store, store.version().to_string()),
            (Facet::Settings, format!("{} {}", budget.max_states, session.settings.max_lines)),
            (Facet::Activity, format!("{:?}", std::mem::discriminant(&session.activity))),
            (Facet::Proofs, session.proofs.names().len().to_string()),
        ]
    }

    impl Watcher for Audit {
        fn after(&mut self, session: &mut Session, reply: Reply) -> bool {
            let before = std::mem::replace(&mut self.0, facets(session));
            for ((facet, _), _) in before.iter().zip(&self.0).filter(|(old, new)| old != new) {
                assert!(
                    Effects::of(reply.kind).changes(*facet),
                    "{} changes {facet:?}",
                    reply.kind
                );
                self.1 += 1;
            }
            if reply.error.is_some_and(|error| error.message.starts_with("files cannot")) {
                assert!(Effects::of(reply.kind).reads.contains(&Facet::Files), "{}", reply.kind);
                self.2 += 1;
            }
            true
        }
    }

    #[test]
    fn the_table_names_what_each_example_changes() {
        let (mut changes, mut files) = (0, 0);
        for command in COMMANDS.iter() {
            let mut session = Session::new();
            session.engine.files.seal();
            let mut audit = Audit(facets(&session), 0, 0);
            session.run_watched(Parser::new(Source::new(command.example)), &mut audit);
            (changes, files) = (changes + audit.1, files + audit.2);
        }
        assert!(changes > COMMANDS.len() && files >= 2);
    }
}
