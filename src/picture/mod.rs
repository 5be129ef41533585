//! Pictures of systems and nets.
