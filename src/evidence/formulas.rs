//! Why a formula holds or fails.
