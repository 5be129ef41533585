//! A reader can find every page of the manual, and follow every link.

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

use crate::*;

fn pages() -> Vec<String> {
    let names = root().join("docs").read_dir().unwrap().map(|entry| entry.unwrap().file_name());
    names.map(|name| format!("docs/{}", name.display())).filter(|it| it.ends_with(".md")).collect()
}

/// The anchors of a page's headings, as GitHub makes them, and the targets of its links.
fn anchors_and_links(page: &Path) -> (Vec<String>, Vec<String>) {
    let text = std::fs::read_to_string(page).unwrap();
    let (mut anchors, mut links, mut words) = (Vec::new(), Vec::new(), String::new());
    for event in Parser::new_ext(&text, Options::ENABLE_TABLES) {
        match event {
            Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) => {
                links.push(dest_url.to_string())
            }
            Event::Start(Tag::Heading { .. }) => words.clear(),
            Event::Text(part) | Event::Code(part) => words += &part,
            Event::End(TagEnd::Heading(_)) => {
                words.retain(|sign| sign.is_alphanumeric() || " -_".contains(sign));
                anchors.push(words.to_lowercase().replace(' ', "-"));
            }
            _ => {}
        }
    }
    (anchors, links)
}

#[test]
fn the_readme_lists_every_page_for_its_readers() {
    let readme = std::fs::read_to_string(root().join("README.md")).unwrap();
    let lists = readme.split_once("\n### ").unwrap().1;
    for page in pages() {
        assert_eq!(lists.matches(&format!("]({page})")).count(), 1, "{page}");
    }
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let mut followed = 0;
    for name in pages().into_iter().chain(["README.md".into()]) {
        let page = root().join(&name);
        for link in anchors_and_links(&page).1 {
            let (file, anchor) = link.split_once('#').unwrap_or((&link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            assert!(target.is_file(), "{name} links to {link}");
            let is_there =
                anchor.is_empty() || anchors_and_links(&target).0.contains(&anchor.into());
            assert!(is_there, "{name} links to {link}");
            followed += 1;
        }
    }
    assert!(followed > 100);
}
