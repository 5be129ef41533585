//! Relations between infinite systems.
