//! A folder of notebooks as a site: a page for each, the files that they link to, and contents.

use std::collections::BTreeSet;
use std::path::{Component, Path};

use super::mentions::beside;
use super::page::{Page, warn};
use crate::base::markup::counted;
use crate::front_ends::cli::paths::{files_in, in_reading_order, make_folder_for, slashed};
use crate::front_ends::machine;
use crate::front_ends::terminal::Context;
use crate::language::syntax::{Diagnostic, Outcome};
use crate::session::commands::Status;
use crate::session::notebook;
use crate::session::picture::escape_xml;
use crate::session::render::notes::links::escaped;

const INDEX: &str = "index.html";
const CONTENTS: &str = "Contents";

/// All paths in it are relative to the folder or to the site, with `/`.
struct Site<'a> {
    folder: &'a Path,
    context: &'a Context,
    /// Each notebook with its page. The front page, if there is one, is first.
    notebooks: Vec<(String, String)>,
    /// The other files that are linked to.
    attachments: BTreeSet<String>,
}

pub fn write(folder: &Path, output: &Path, context: &Context) -> Outcome<Status> {
    let mut site = Site::of(folder, context)?;
    let mut worst = Status::Ok;
    let mut pages = Vec::new();
    for (notebook, name) in site.notebooks.clone() {
        let redirection = &mut |file: &str| site.redirect(&notebook, file);
        match Page::of(&folder.join(&notebook), redirection, context) {
            Ok(page) => {
                worst = worst.max(page.status);
                pages.push((name, page));
            }
            Err(fault) => {
                worst = Status::Error;
                context.console.fail(fault.into_diagnostic());
            }
        }
    }
    let put = |name: &str, title: &str, body: &str| {
        make_folder_for(&output.join(name))?;
        context.write_text(&output.join(name), &crate::session::render::page::whole(title, body))
    };
    let front = pages.first().filter(|(name, _)| name == INDEX).map(|(_, page)| page);
    let others = &pages[usize::from(front.is_some())..];
    let title = front.map_or(CONTENTS, |page| &page.title);
    put(INDEX, title, &front_page(front, others))?;
    for (index, (name, page)) in others.iter().enumerate() {
        let around = neighbours(others, index);
        put(name, &page.title, &format!("{around}{}{around}", page.notes.body))?;
    }
    for name in &site.attachments {
        let [from, to] = [folder, output].map(|root| root.join(name));
        make_folder_for(&to)?;
        let mut original = machine::files().open(&from)?;
        context.write(&to, &mut |file| std::io::copy(&mut original, file).map(drop))?;
    }
    let count = counted(others.len() + 1, "page");
    let index = output.join(INDEX).display().to_string();
    context.console.say(text!["Wrote ", count, "; begin at ", index]);
    Ok(worst)
}

impl<'a> Site<'a> {
    fn of(folder: &'a Path, context: &'a Context) -> Outcome<Site<'a>> {
        let paths = files_in(&[folder.to_path_buf()], notebook::is_for_sites)?;
        let mut names = Vec::from_iter(paths.iter().map(|path| slashed(path, folder)));
        in_reading_order(&mut names);
        let is_called = |name: &str, stem: &str| {
            name.rsplit_once('.').is_some_and(|(own, _)| own.eq_ignore_ascii_case(stem))
        };
        let named = |stem: &str| names.iter().position(|name| is_called(name, stem));
        let front = named("index").or(named("README")).map(|index| names.remove(index));
        let mut notebooks = Vec::from_iter(front.map(|name| (name, INDEX.to_string())));
        for name in names {
            let usual = format!("{}.html", name.rsplit_once('.').map_or(&*name, |(stem, _)| stem));
            let is_taken = notebooks.iter().any(|(_, page)| page.eq_ignore_ascii_case(&usual));
            let page = if is_taken { format!("{name}.html") } else { usual };
            notebooks.push((name, page));
        }
        Ok(Site { folder, context, notebooks, attachments: BTreeSet::new() })
    }

    fn redirect(&mut self, notebook: &str, file: &str) -> Option<String> {
        let target = beside(notebook, file);
        let is_inside =
            Path::new(&target).components().all(|it| matches!(it, Component::Normal(_)));
        let is_page = self.notebooks.iter().any(|(_, page)| *page == target);
        if !is_inside || !(is_page || self.folder.join(&target).exists()) {
            let message = format!("the link to `{file}` leads to nothing in the site");
            warn(&self.folder.join(notebook), &message, self.context);
            return None;
        }
        let inside = format!("{target}/");
        let leads_to = |(name, page): &&(String, String)| {
            *name == target || *page == target || name.starts_with(inside.trim_start_matches('/'))
        };
        if let Some((_, page)) = self.notebooks.iter().find(leads_to) {
            return Some(relative(notebook, page));
        }
        // A hidden notebook has no page, and its source may hold solutions.
        let path = self.folder.join(&target);
        if super::has_unpublished_cells(&path) {
            let why = format!("`{target}` is left out: {}", super::UNPUBLISHED);
            self.context.console.warn(Diagnostic::new(why));
        } else if path.is_file() && !notebook::is_for_sites(&path) {
            self.attachments.insert(target);
        }
        None
    }
}

fn relative(from: &str, to: &str) -> String {
    let [from, to] = [from, to].map(|path| Vec::from_iter(path.split('/')));
    let folders = from.len() - 1;
    let shared = from[..folders].iter().zip(&to).take_while(|(own, other)| own == other).count();
    "../".repeat(folders - shared) + &to[shared..].join("/")
}

fn link(address: &str, text: &str) -> String {
    format!("<a href=\"{address}\">{}</a>", escape_xml(text))
}

fn neighbours(pages: &[(String, Page)], index: usize) -> String {
    let to = |name: &str, text: &str| link(&escaped(&relative(&pages[index].0, name)), text);
    let previous = pages[..index].last().map(|(name, it)| to(name, &format!("← {}", it.title)));
    let next = pages.get(index + 1).map(|(name, it)| to(name, &format!("{} →", it.title)));
    let links: String = [Some(to(INDEX, CONTENTS)), previous, next].into_iter().flatten().collect();
    format!("<nav class=\"pages\">{links}</nav>\n")
}

/// The front page's own text comes after the contents, which are folded if it has any.
fn front_page(front: Option<&Page>, pages: &[(String, Page)]) -> String {
    let folder = |name: &str| name.rsplit_once('/').map_or("", |(folder, _)| folder).to_string();
    let mut list = String::new();
    for group in pages.chunk_by(|first, next| folder(&first.0) == folder(&next.0)) {
        let name = escape_xml(&folder(&group[0].0));
        list.extend((!name.is_empty()).then(|| format!("<h3>{name}</h3>\n")));
        list += &format!("<ul>\n{}</ul>\n", group.iter().map(entry).collect::<String>());
    }
    let contents = format!("<nav class=\"contents\">\n{list}</nav>\n");
    match front {
        Some(page) => format!(
            "<details><summary>{CONTENTS}</summary>\n{contents}</details>\n{}",
            page.notes.body
        ),
        None => format!("<h1>{CONTENTS}</h1>\n{contents}"),
    }
}

fn entry((name, page): &(String, Page)) -> String {
    let address = escaped(name);
    let sections = page.notes.headings.iter().filter(|heading| heading.level == 2);
    let items =
        sections.map(|it| format!("<li>{}</li>", link(&format!("{address}#{}", it.id), &it.text)));
    format!("<li>{}<ul>{}</ul></li>\n", link(&address, &page.title), items.collect::<String>())
}
