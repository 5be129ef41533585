//! The images of a course. The shelf holds text, so there they are in Base64.

use std::path::Path;

use base64::prelude::{BASE64_STANDARD, Engine as _};

use super::files::{Shelf, normal};
use crate::base::budget::MEGABYTE;
use crate::session::render::notes::links::Local;

/// Of one notebook, where an image counts each time that it is shown.
const MAX_BYTES: usize = 32 * MEGABYTE;

/// Where the shelf has the image that a notebook in this folder gives this address.
pub fn shelf_path(folder: &Path, address: &str) -> Option<String> {
    Some(format!("images/{}", normal(&folder.join(Local::of(address)?.file))))
}

/// Gives the bytes for an address.
pub fn shelved(shelf: &Shelf, folder: &str) -> impl FnMut(&str) -> Option<Vec<u8>> {
    let mut room = MAX_BYTES;
    move |address| {
        let path = shelf_path(folder.as_ref(), address).filter(|_| room > 0)?;
        let bytes = BASE64_STANDARD.decode(shelf.text(&path).ok()?).ok()?;
        room = room.saturating_sub(bytes.len());
        Some(bytes)
    }
}
