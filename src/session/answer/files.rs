//! What was written or read.

use serde::Serialize;

#[derive(Debug, Clone, Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum FileAnswer {
    /// From `save`.
    Saved {
        path: String,
        contents: Contents,
        /// Where the file's old content was kept, if some of it would have been lost.
        backup: Option<String>,
    },
    /// From `load`. Each statement in the file has had a reply of its own.
    Loaded { path: String },
    /// From `recover`, which loads this store.
    Recovered {
        store: KeptStore,
        /// How many other stores are kept.
        others: usize,
    },
    /// From `recover list`, and from `recover` if there is none.
    KeptStores {
        /// Newest first.
        stores: Vec<KeptStore>,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Contents {
    /// The definitions, as a script.
    Store,
    /// The statements so far with their replies, as a notebook.
    Session,
}

/// The definitions of an earlier prompt, or from before a `reset`.
#[derive(Debug, Clone, Serialize)]
pub struct KeptStore {
    /// What `recover` takes to load it; from 1.
    pub number: usize,
    pub path: String,
    /// Since it last changed.
    pub age_in_seconds: Option<u64>,
    /// How each of its statements begins, such as `lts Counter(k)`.
    pub outline: Vec<String>,
}
