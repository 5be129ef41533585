//! Why infinite systems are related.
