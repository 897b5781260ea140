//! What the manual promises: its examples and tutorials run, and the source keeps the layers that it describes.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const PROGRAM: &str = env!("CARGO_BIN_EXE_resomatch");

fn assert_succeeds(command: &mut Command) -> String {
    let output = command.env("RESOMATCH_HOME", concat!(env!("CARGO_TARGET_TMPDIR"), "/pythia")).output().unwrap();
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success(), "{command:?}: {text}");
    text
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

/// Each asserts its own result.
#[test]
fn every_example_runs() {
    for source in files(Path::new("examples")) {
        let program = Path::new(PROGRAM).with_file_name("examples").join(source.file_stem().unwrap());
        assert!(program.exists(), "{} is not built; run all tests, or add `--examples`", program.display());
        assert_succeeds(&mut Command::new(program));
    }
}

/// The text of each fenced block of this language.
fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    page.split("```").skip(1).step_by(2).filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).collect()
}

/// Runs the `sh` blocks in an empty folder, and asks that they print every line of the `text` blocks.
fn follow(tutorial: &str, results: &[&str]) {
    let (page, folder) = (fs::read_to_string(tutorial).unwrap(), tempfile::tempdir().unwrap());
    let path = format!("{}:{}", Path::new(PROGRAM).parent().unwrap().display(), std::env::var("PATH").unwrap());
    let mut shell = Command::new("sh");
    let printed =
        assert_succeeds(shell.arg("-ec").arg(blocks(&page, "sh").concat()).current_dir(&folder).env("PATH", path));
    // The page shows what the default build prints.
    for line in blocks(&page, "text")
        .into_iter()
        .flat_map(str::lines)
        .filter(|line| cfg!(feature = "symbolica") || !line.contains("proved"))
    {
        assert!(printed.contains(line), "{tutorial} shows `{line}`, but the commands print:\n{printed}");
    }
    for name in results {
        assert!(page.contains(name) && folder.path().join(name).exists(), "{name}");
    }
}

#[test]
fn the_tutorial_on_events_leads_to_its_figure() {
    follow("docs/tutorial-events.md", &["top-mass/m_top_lep.png"]);
}

#[test]
fn the_tutorial_on_a_formula_leads_to_its_report() {
    follow("docs/tutorial-formula.md", &["my-report/report.html"]);
}

#[test]
fn a_layer_imports_only_from_those_above_it_in_the_table() {
    let page = fs::read_to_string("docs/architecture.md").unwrap();
    let table = page.split("| layer |").nth(1).unwrap().lines().take_while(|line| !line.is_empty());
    let layers: Vec<_> = table.filter_map(|row| row.strip_prefix("| `")?.split('`').next()).collect();
    let rank = |name: &str| layers.iter().position(|layer| *layer == name);
    let mut imports = 0;
    for file in files(Path::new("src")).into_iter().filter(|file| file.extension().is_some_and(|ending| ending == "rs"))
    {
        let layer = Path::new(file.iter().nth(1).unwrap()).file_stem().unwrap().to_str().unwrap();
        if ["lib", "main"].contains(&layer) || file.to_string_lossy().contains("tests") {
            continue;
        }
        let (own, text) = (rank(layer).expect(layer), fs::read_to_string(&file).unwrap());
        let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        assert!(layer == "cli" || !code.contains("clap::"), "{} knows of flags", file.display());
        for line in code.lines().filter(|line| !line.trim_start().starts_with("//")) {
            for path in line.split("crate::").skip(1) {
                let name = path.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap();
                assert!(rank(name).is_some_and(|other| other <= own), "{} imports {name}", file.display());
                imports += 1;
            }
        }
    }
    assert!(imports > 500, "{imports}");
}
