//! The book's PASCAL.
