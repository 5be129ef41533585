//! Relations, their evidence and their games.
