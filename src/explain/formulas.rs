//! Why a formula holds or fails, in words.
