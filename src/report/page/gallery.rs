//! A folder of figures, with a page that shows them all.

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::html;
use crate::error::Result;
use crate::report::figure::{Figure, escape, text_font_face};
use crate::report::{Provenance, replace};

const PAGE: &str = "index.html";

/// Every file that [`save`] writes.
pub(crate) fn files(figures: &[Figure], folder: &Path) -> Vec<PathBuf> {
    let names = figures.iter().flat_map(|figure| Figure::EXTENSIONS.map(|kind| format!("{}.{kind}", figure.name)));
    names.chain([PAGE.into()]).map(|name| folder.join(name)).collect()
}

/// Gives the path of the page. `title` is plain text.
pub(crate) fn save(title: &str, figures: &[Figure], folder: &Path, provenance: &Provenance) -> Result<PathBuf> {
    let saved: Vec<_> = figures.par_iter().map(|figure| figure.save(folder, provenance)).collect();
    saved.into_iter().collect::<Result<()>>()?;
    let page = format!(
        include_str!("gallery.html"),
        title = escape(title),
        font = text_font_face(),
        style = include_str!("page.css"),
        figures = html::join(figures.iter().map(|figure| html::figure(figure, ""))),
        program = format_args!("resomatch {}", provenance.build),
        command = escape(&provenance.command),
    );
    let path = folder.join(PAGE);
    replace(&path, page.as_bytes())?;
    Ok(path)
}
