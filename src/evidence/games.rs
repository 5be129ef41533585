//! A position of a game, with the names of its states.
