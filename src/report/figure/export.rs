//! Saves a figure as SVG, PDF and PNG, and its numbers as JSON.

use std::path::Path;
use std::{fs, io};

use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::{Options, Tree};
use serde::Serialize;
use svg2pdf::{ConversionOptions, PageOptions};

use super::font::{TRUETYPE, TRUETYPE_FAMILY, text_font_face};
use super::spec::Figure;
use crate::error::{Error, Result};
use crate::report::replace;
use crate::version::BUILD;

/// The pixels to the inch of an SVG.
const SVG_DPI: f32 = 96.0;
const PNG_DPI: f32 = 192.0;

#[derive(Serialize)]
struct DataFile<'a, P> {
    format: &'static str,
    version: u32,
    provenance: &'a P,
    #[serde(flatten)]
    figure: &'a Figure,
}

impl Figure {
    /// Of the files that [`Self::save`] writes.
    pub(crate) const EXTENSIONS: [&str; 4] = ["json", "svg", "pdf", "png"];

    /// Writes NAME.svg, NAME.pdf, NAME.png and NAME.json into `dir`, which is made if it is missing.
    ///
    /// `provenance` says how to make the figure again: command, seed and version.
    pub(crate) fn save(&self, dir: &Path, provenance: &impl Serialize) -> Result<()> {
        if Path::new(&self.name).file_name() != Some(self.name.as_ref()) {
            let cause = io::Error::other(format!("`{}` is not a plain file name", self.name));
            return Err(Error::io("save a figure in", dir)(cause));
        }
        fs::create_dir_all(dir).map_err(Error::io("create", dir))?;
        let write = |extension: &str, bytes: io::Result<Vec<u8>>| {
            let path = dir.join(format!("{}.{extension}", self.name));
            replace(&path, &bytes.map_err(Error::io("write", &path))?)
        };
        let data = DataFile { format: "resomatch-figure", version: 1, provenance, figure: self };
        write("json", serde_json::to_string(&data).map(|json| (json + "\n").into_bytes()).map_err(io::Error::from))?;
        write(
            "svg",
            Ok(self
                .svg_with(&format!("<desc>resomatch {BUILD}</desc>\n<style>{}</style>\n", text_font_face()))
                .into_bytes()),
        )?;
        let tree = read_svg(&self.svg()).map_err(Error::io("draw", &dir.join(&self.name)))?;
        write("pdf", pdf(&tree))?;
        write("png", png(&tree))
    }
}

/// With the built-in font alone, so that every machine draws the same.
pub(super) fn read_svg(svg: &str) -> io::Result<Tree> {
    let mut options = Options::default();
    options.fontdb_mut().load_font_data(TRUETYPE.to_vec());
    options.fontdb_mut().set_serif_family(TRUETYPE_FAMILY);
    Tree::from_str(svg, &options).map_err(io::Error::other)
}

fn pdf(tree: &Tree) -> io::Result<Vec<u8>> {
    let mut bytes = svg2pdf::to_pdf(tree, ConversionOptions::default(), PageOptions { dpi: SVG_DPI })
        .map_err(|error| io::Error::other(error.to_string()))?;
    // A comment before the last keyword moves nothing that the table of offsets points to.
    let end = bytes.windows(9).rposition(|word| word == b"startxref").unwrap_or(bytes.len());
    bytes.splice(end..end, format!("% resomatch {BUILD}\n").into_bytes());
    Ok(bytes)
}

fn png(tree: &Tree) -> io::Result<Vec<u8>> {
    let pixels = tree.size().to_int_size().scale_by(PNG_DPI / SVG_DPI);
    let mut picture = pixels
        .and_then(|pixels| Pixmap::new(pixels.width(), pixels.height()))
        .ok_or_else(|| io::Error::other("the figure is too large"))?;
    // The background must reach the last pixel, so the two scales differ by the rounding of the size.
    let [across, down] = [picture.width(), picture.height()].map(|pixels| pixels as f32);
    let scale = Transform::from_scale(across / tree.size().width(), down / tree.size().height());
    resvg::render(tree, scale, &mut picture.as_mut());
    picture.encode_png().map(with_software).map_err(io::Error::other)
}

/// Puts the text chunk `Software` after the header of a PNG.
fn with_software(mut png: Vec<u8>) -> Vec<u8> {
    const HEADER_BYTES: usize = 33;
    let (chunk, mut checksum) = (format!("tEXtSoftware\0resomatch {BUILD}").into_bytes(), flate2::Crc::new());
    checksum.update(&chunk);
    let length = u32::try_from(chunk.len() - "tEXt".len()).unwrap_or_default();
    png.splice(HEADER_BYTES..HEADER_BYTES, [&length.to_be_bytes()[..], &chunk, &checksum.sum().to_be_bytes()].concat());
    png
}
