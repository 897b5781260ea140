//! The kinds of file that a physicist has at hand, as their names and their first bytes tell them.

use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Lhe,
    HepMc,
    Json,
    Yoda,
    PythiaSettings,
    /// A compressed file or an archive that is not gzip, by the name of its program.
    Packed(&'static str),
    /// What we neither read nor write as data.
    Other(&'static str),
}

const EXTENSIONS: [(&[&str], Format); 20] = [
    (&["lhe", "lhef"], Format::Lhe),
    (&["hepmc", "hepmc3"], Format::HepMc),
    (&["json"], Format::Json),
    (&["yoda"], Format::Yoda),
    (&["cmnd"], Format::PythiaSettings),
    (&["bz2"], Format::Packed("bzip2")),
    (&["xz", "lzma"], Format::Packed("xz")),
    (&["zst", "zstd"], Format::Packed("zstd")),
    (&["zip"], Format::Packed("zip")),
    (&["tar", "tgz"], Format::Packed("tar")),
    (&["root"], Format::Other("ROOT")),
    (&["h5", "hdf5"], Format::Other("HDF5")),
    (&["hepmc2"], Format::Other("HepMC2")),
    (&["stdhep", "slcio", "lhco"], Format::Other("another format of events")),
    (&["csv", "tsv"], Format::Other("a table")),
    (&["npy", "npz", "parquet", "pkl"], Format::Other("an array")),
    (&["toml", "yaml", "yml"], Format::Other("a card")),
    (&["pdf", "png", "svg", "eps", "jpg"], Format::Other("a figure")),
    (&["html", "htm"], Format::Other("a web page")),
    (&["tex"], Format::Other("LaTeX")),
];

const SIGNATURES: [(&[u8], Format); 11] = [
    (b"<LesHouchesEvents", Format::Lhe),
    (b"HepMC::", Format::HepMc),
    (b"{", Format::Json),
    (b"BEGIN YODA", Format::Yoda),
    (b"# BEGIN YODA", Format::Yoda),
    (b"BZh", Format::Packed("bzip2")),
    (b"\xfd7zXZ", Format::Packed("xz")),
    (b"\x28\xb5\x2f\xfd", Format::Packed("zstd")),
    (b"PK\x03\x04", Format::Packed("zip")),
    (b"root\0", Format::Other("ROOT")),
    (b"\x89HDF", Format::Other("HDF5")),
];

/// Whether a name ends in `.gz`.
pub(crate) fn names_gzip(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"))
}

impl Format {
    /// Refuses a name that promises something other than one of these formats.
    pub(crate) fn check_name(path: &Path, formats: &[Self]) -> Result<(), String> {
        match Self::of_name(path) {
            Some(Self::Packed(program)) => {
                Err(format!("the name says {program}, but only gzip is written; end it in .gz"))
            }
            Some(named) if !formats.contains(&named) => {
                let written: Vec<_> = formats.iter().map(|format| format.name()).collect();
                Err(format!("the name says {}, but this option writes {}", named.name(), written.join(" or ")))
            }
            _ => Ok(()),
        }
    }

    /// So many bytes from the start of a file tell its format.
    pub(crate) const START_BYTES: u64 = 512;

    /// What a name promises, apart from a last `.gz`.
    pub(crate) fn of_name(path: &Path) -> Option<Self> {
        let inner = if names_gzip(path) { Path::new(path.file_stem()?) } else { path };
        let extension = inner.extension()?.to_str()?.to_lowercase();
        EXTENSIONS.into_iter().find(|(known, _)| known.contains(&extension.as_str())).map(|(_, format)| format)
    }

    pub(crate) fn of_contents(start: &[u8]) -> Option<Self> {
        const TAR_MARK: usize = 257;
        if start.get(TAR_MARK..).is_some_and(|rest| rest.starts_with(b"ustar")) {
            return Some(Self::Packed("tar"));
        }
        // This drops a byte-order mark, and the zeros of UTF-16.
        let text: Vec<_> = start.iter().copied().filter(|byte| (1..0x80).contains(byte)).collect();
        let fits = |signature| start.starts_with(signature) || text.trim_ascii_start().starts_with(signature);
        SIGNATURES.into_iter().find(|&(signature, _)| fits(signature)).map(|(_, format)| format)
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Lhe => "Les Houches events",
            Self::HepMc => "HepMC3",
            Self::Json => "JSON",
            Self::Yoda => "YODA",
            Self::PythiaSettings => "Pythia's settings",
            Self::Packed(name) | Self::Other(name) => name,
        }
    }

    /// What a file of this format is, and what to do with it, for one that was given in the place of another.
    pub(crate) fn advice(self) -> String {
        match self {
            Self::Lhe => "it holds Les Houches events, which `inspect`, `shower` and `analyse` read".into(),
            Self::HepMc => "it holds showered events in HepMC, which only `analyse` reads".into(),
            Self::Json => "it is JSON; `merge` and `plot` read histograms in JSON, and `amplitude` reads points".into(),
            Self::Yoda => "it is YODA, which lacks the card and the number of events; give the JSON file of the same \
                           histograms, which the option `out` writes"
                .into(),
            Self::Packed(program) => format!("it is packed with {program}, and only gzip is read; unpack it first"),
            Self::PythiaSettings | Self::Other(_) => format!("it is {}, which no command reads", self.name()),
        }
    }
}
