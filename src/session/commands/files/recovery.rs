//! `recover`.

use std::path::{Path, PathBuf};

use super::loading;
use crate::base::markup::counted;
use crate::language::host::Files;
use crate::language::syntax::{Diagnostic, Outcome, Parser};
use crate::session::answer::files::{FileAnswer, KeptStore};
use crate::session::commands::{Job, Reply, job};

pub fn recover(parser: &mut Parser) -> Outcome<Job> {
    if parser.eat("list") {
        return job(|session| {
            Ok(Reply::of(FileAnswer::KeptStores { stores: session.kept_stores() }))
        });
    }
    let span = parser.span();
    let wanted = (!parser.at_statement_end()).then(|| parser.number("a number, or `list`"));
    let wanted = wanted.transpose()?;
    job(move |session| {
        let stores = session.kept_stores();
        let own = session.recovery.as_deref().and_then(Path::file_prefix);
        let is_earlier = |store: &&KeptStore| Path::new(&store.path).file_prefix() != own;
        let store = match wanted {
            None => stores.iter().find(is_earlier).or(stores.first()),
            Some(number) if (1..=stores.len()).contains(&number) => stores.get(number - 1),
            Some(number) => {
                let among = counted(stores.len(), "kept store");
                let error = Diagnostic::new(format!("there is no store {number}, among {among}"));
                return error.at(&span).help("`recover list` shows them").fail();
            }
        };
        let Some(store) = store.cloned() else {
            return Ok(Reply::of(FileAnswer::KeptStores { stores }));
        };
        let path = PathBuf::from(&store.path);
        let answer = FileAnswer::Recovered { store, others: stores.len() - 1 };
        loading(&session.engine.files, path, answer)
    })
}

/// The stores that prompts have kept in this folder, newest first. Those of one prompt have names
/// that agree up to the first dot.
fn stores_in(files: &Files, folder: &Path) -> Vec<PathBuf> {
    let names = files.names_in(folder).into_iter().filter(|name| name.ends_with(".acp"));
    let mut paths = Vec::from_iter(names.map(|name| folder.join(name)));
    paths.sort_by_cached_key(|path| files.stamp(path).map(|stamp| stamp.changed));
    paths.reverse();
    paths
}

/// Those beside `own`, which this prompt is writing.
pub fn kept_stores(files: &Files, own: Option<&Path>) -> Vec<KeptStore> {
    let Some(own) = own else { return Vec::new() };
    let paths = stores_in(files, own.parent().unwrap_or(own));
    let described = |(path, number): (&PathBuf, usize)| KeptStore {
        number,
        path: path.to_string_lossy().into_owned(),
        age_in_seconds: files.age(path).map(|age| age.as_secs()),
        outline: outline(&files.read_text(path).unwrap_or_default()),
    };
    paths.iter().filter(|path| *path != own).zip(1..).map(described).collect()
}

fn outline(script: &str) -> Vec<String> {
    let firsts = script.lines().filter(|line| line.starts_with(char::is_alphabetic));
    let heads = firsts.filter_map(|line| line.split(['=', '{']).next());
    heads.map(|head| head.trim().to_string()).collect()
}
