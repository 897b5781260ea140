//! A momentum map from two final-state momenta to three, and all that can be asked of it without further claims.
//!
//! Each question becomes a claim, a formula or a stress test in the language of claim files, so the answers are
//! decided, proved and reported like any others.

mod limits;
pub(crate) mod region;

use serde::Deserialize;

use super::compile::Compiler;
use super::engine::Setting;
use super::file::{Claim, ClaimFile, Formula, Stress, Wording};
use super::operators::mismatch;
use super::parser;
use super::reader::{Reader, Table, Text};
use super::syntax::{Definition, Definitions, Fault, Statement, Term, fault};
use super::vocabulary::Object;
use crate::kinematics::ShowerModel;
use crate::numeric::symbolic::Expr;

const NO_DIPOLE: Setting = Setting { dipole: None, model: ShowerModel::Pythia };

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RawBorn {
    emitter: Text,
    recoiler: Text,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RawReal {
    emitter: Text,
    emitted: Text,
    recoiler: Text,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct RawMasses {
    emitter: Option<Text>,
    emitted: Option<Text>,
    recoiler: Option<Text>,
    /// Of the emitter before the emission, if that is another.
    parent: Option<Text>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct RawMap {
    id: Text,
    #[serde(default)]
    about: String,
    #[serde(default)]
    vars: Table,
    #[serde(default, rename = "let")]
    formulas: Table,
    radiation: Vec<Text>,
    born: RawBorn,
    real: RawReal,
    #[serde(default)]
    masses: RawMasses,
    jacobian: Option<Text>,
}

/// A part of a map as it is written.
pub(super) struct Piece {
    term: Term,
    /// In brackets, unless it needs none.
    text: String,
}

pub(super) struct Draft {
    id: String,
    at: usize,
    about: String,
    definitions: Definitions,
    radiation: Vec<Piece>,
    /// Emitter and recoiler before the emission; then emitter, emitted particle and recoiler after it.
    momenta: Vec<Piece>,
    /// In the same order.
    masses: Vec<Option<Piece>>,
    jacobian: Option<Piece>,
}

/// What the figure of a map's region needs.
#[derive(Clone, Debug)]
pub(crate) struct Map {
    /// Its statements are the vectors (s, s_ij, s_jk, 0) and (m_i, m_j, m_k, 0), and the first two radiation variables.
    pub(crate) claim: Claim,
}

impl RawMap {
    pub(super) fn read(&self, reader: Reader) -> Result<Draft, Fault> {
        let piece = |text: &Text| {
            let (term, text) = (reader.parse(text, parser::term)?, reader.text(text)?);
            let is_word = text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
            Ok(Piece { term, text: if is_word { text } else { format!("({text})") } })
        };
        if !(2..=3).contains(&self.radiation.len()) {
            return fault(self.id.span().start, "`radiation` must name two variables, or two and then the azimuth");
        }
        let (RawMasses { emitter, emitted, recoiler, parent }, born, real) = (&self.masses, &self.born, &self.real);
        let masses = [
            parent.as_ref().or(emitter.as_ref()),
            recoiler.as_ref(),
            emitter.as_ref(),
            emitted.as_ref(),
            recoiler.as_ref(),
        ];
        Ok(Draft {
            id: reader.text(&self.id)?,
            at: self.id.span().start,
            about: self.about.clone(),
            definitions: reader.definitions(&self.formulas, &self.vars)?,
            radiation: self.radiation.iter().map(piece).collect::<Result<_, _>>()?,
            momenta: [&born.emitter, &born.recoiler, &real.emitter, &real.emitted, &real.recoiler]
                .into_iter()
                .map(piece)
                .collect::<Result<_, _>>()?,
            masses: masses.into_iter().map(|mass| mass.map(piece).transpose()).collect::<Result<_, _>>()?,
            jacobian: self.jacobian.as_ref().map(piece).transpose()?,
        })
    }
}

/// Adds statements to a file on behalf of one map.
struct Writer<'a> {
    file: &'a mut ClaimFile,
    draft: &'a Draft,
    definitions: Definitions,
}

impl Writer<'_> {
    fn parse<T>(&mut self, text: &str, parse: fn(&str, &[usize]) -> Result<T, Fault>) -> Result<T, Fault> {
        let start = self.file.source.text.len() + 1 + self.file.appendix.len();
        self.file.appendix.extend([text, " "]);
        parse(text, &(start..=start + text.len()).collect::<Vec<_>>())
    }

    fn define(&mut self, head: &str, parameters: &[&str], body: &str) -> Result<(), Fault> {
        if self.draft.definitions.contains_key(head) || self.file.definitions.contains_key(head) {
            return fault(self.draft.at, format!("a map needs the name `{head}` for itself; choose another"));
        }
        let (parameters, body) =
            (parameters.iter().map(|&name| name.into()).collect(), self.parse(body, parser::term)?);
        self.definitions.insert(head.into(), Definition::Formula { parameters, body });
        Ok(())
    }

    fn claim(&mut self, name: &str, about: &str, statements: &[String]) -> Result<Claim, Fault> {
        let statements = statements.iter().map(|text| self.parse(text, parser::statement)).collect::<Result<_, _>>()?;
        Ok(Claim {
            id: format!("{}: {name}", self.draft.id),
            at: self.draft.at,
            about: about.into(),
            settings: vec![NO_DIPOLE],
            prove: true,
            printed: Wording { statements, definitions: self.definitions.clone() },
            erratum: None,
        })
    }

    fn assert(&mut self, name: &str, about: &str, statements: &[String]) -> Result<(), Fault> {
        let claim = self.claim(name, about, statements)?;
        self.file.claims.push(claim);
        Ok(())
    }

    fn stress(&mut self, name: &str, formula: &str, approach: &str) -> Result<(), Fault> {
        let mut claim = self.claim(name, "", &[format!("{formula} -> 0 as {approach}")])?;
        claim.printed.statements[0].text = format!("{formula} as {approach}");
        self.file.stresses.push(Stress { claim, digits: None });
        Ok(())
    }
}

/// Checks each piece at its own place, and gives the first two radiation variables with the inner one last.
fn check(file: &ClaimFile, draft: &Draft) -> Result<[usize; 2], Fault> {
    let wording = Wording { statements: Vec::new(), definitions: draft.definitions.clone() };
    let mut compiler = Compiler::new(file, &wording, NO_DIPOLE);
    for Piece { term, .. } in &draft.momenta {
        match compiler.object(term, &[])? {
            Object::Vector(_) => {}
            other => return mismatch(term, "a four-vector", other),
        }
    }
    for Piece { term, .. } in draft.masses.iter().flatten().chain(&draft.jacobian) {
        compiler.scalar(term, &[])?;
    }
    let mut indices = Vec::new();
    for Piece { term, text } in &draft.radiation {
        let index = compiler.variable(term, &[])?;
        if indices.contains(&index) || !matches!(file.definition(&wording, text), Some(Definition::Range(..))) {
            return fault(term.at, "expected another variable that has a range in `vars`");
        }
        indices.push(index);
    }
    let is_first_inner = compiler
        .region(&[Expr::variable(indices[0])], None, draft.at)?
        .0
        .iter()
        .any(|variable| variable.index == indices[1]);
    Ok(if is_first_inner { [1, 0] } else { [0, 1] })
}

/// A radiation variable with the text of its two ends.
struct Axis {
    name: String,
    ends: [String; 2],
}

pub(super) fn add(file: &mut ClaimFile, draft: &Draft) -> Result<(), Fault> {
    let [outer, inner] = check(file, draft)?;
    let axis = |Piece { text, .. }: &Piece| {
        let range = draft
            .definitions
            .get(text)
            .or_else(|| file.definitions.get(text))
            .map(Definition::terms)
            .unwrap_or_default();
        Axis { name: text.clone(), ends: [0, 1].map(|end| file.source.text[range[end].at..range[end].end].to_owned()) }
    };
    let axes: Vec<_> = draft.radiation.iter().map(axis).collect();
    file.appended.push((file.source.text.len() + 1 + file.appendix.len(), draft.at));
    let mut writer = Writer { file, draft, definitions: draft.definitions.clone() };
    let momenta: [&str; 5] = std::array::from_fn(|k| draft.momenta[k].text.as_str());
    let masses: [&str; 5] = std::array::from_fn(|k| draft.masses[k].as_ref().map_or("0", |mass| mass.text.as_str()));

    let [parent, spectator, i, j, k] = momenta;
    let shells: Vec<_> = momenta
        .iter()
        .zip(masses)
        .map(|(p, mass)| format!("{p}^2 == {}", if mass == "0" { "0".into() } else { format!("{mass}^2") }))
        .collect();
    writer.assert(
        "mass shells",
        &draft.about,
        &[shells, vec![format!("{i}[0] > 0 and {j}[0] > 0 and {k}[0] > 0")]].concat(),
    )?;
    writer.assert(
        "conservation",
        "The sum of the momenta is kept.",
        &[format!("{i} + {j} + {k} == {parent} + {spectator}")],
    )?;
    measure(&mut writer, momenta, masses, &axes, [outer, inner])?;
    limits::add(&mut writer, momenta, &[&axes[outer], &axes[inner]], masses[2] == "0" && masses[3] == "0")?;

    let [.., m_i, m_j, m_k] = masses;
    let parts = [
        format!("[s_map, ({i} + {j})^2, ({j} + {k})^2, 0]"),
        format!("[{m_i}, {m_j}, {m_k}, 0]"),
        axes[outer].name.clone(),
        axes[inner].name.clone(),
    ];
    let claim = Claim { id: draft.id.clone(), ..writer.claim("", &draft.about, &parts)? };
    writer.file.maps.push(Map { claim });
    file.dummies = file.bound_names();
    Ok(())
}

/// The Jacobian, from the three-body phase space ds_ij ds_jk/(128 pi^3 s), and the volume that it gives.
fn measure(
    writer: &mut Writer,
    momenta: [&str; 5],
    masses: [&str; 5],
    axes: &[Axis],
    [outer, inner]: [usize; 2],
) -> Result<(), Fault> {
    let ([parent, spectator, i, j, _], [.., m_i, m_j, m_k]) = (momenta, masses);
    let integral = |integrand: &str, Axis { name, ends }: &Axis| {
        format!("integral({integrand}, {name}, {}, {})", ends[0], ends[1])
    };
    writer.define("lambda_map", &["a", "b", "c"], "(a - b - c)^2 - 4*b*c")?;
    writer.define("s_map", &[], &format!("({parent} + {spectator})^2"))?;
    writer.define("N_map", &[], &format!("16*pi^2*sqrt(lambda_map(s_map, {}^2, {}^2))", masses[0], masses[1]))?;
    // The recoiler is often the longest formula, and conservation, which has its own claim, does without it.
    let invariants = format!("({i} + {j})^2, ({parent} + {spectator} - {i})^2");
    writer.define("J_map", &[], &format!("abs(jacobian({invariants}, {}, {}))/N_map", axes[0].name, axes[1].name))?;
    let mut jacobian = "J_map".to_owned();
    if let Some(azimuth @ Axis { name, .. }) = axes.get(2) {
        let [a, b, c] = [(j, parent), (j, spectator), (parent, spectator)].map(|(p, k)| format!("dot({p}, {k})"));
        let along =
            format!("(2*{a}*{b}*{c} - {a}^2*{spectator}^2 - {b}^2*{parent}^2)/({c}^2 - {parent}^2*{spectator}^2)");
        writer.define("turn_map", &[], &format!("sqrt(-diff({j}, {name})^2/({along} - {j}^2))/(2*pi)"))?;
        let fixed =
            [i, j].into_iter().flat_map(|p| [parent, spectator].map(|k| format!("diff(dot({p}, {k}), {name})")));
        let statements = [
            format!("0 == {} == diff(dot({i}, {j}), {name})", fixed.collect::<Vec<_>>().join(" == ")),
            format!("{} == 1", integral("turn_map", azimuth)),
        ];
        writer.assert("azimuth", "The azimuth turns the emission about the Born axis, once.", &statements)?;
        jacobian += "*turn_map";
    }
    let about = "The real phase space per Born phase space and per volume of the radiation variables.";
    let claim = writer.claim("Jacobian", about, std::slice::from_ref(&jacobian))?;
    let written: Statement = claim.printed.statements[0].clone();
    writer.file.formulas.push(Formula { claim, written, series: None });
    if let Some(Piece { text, .. }) = &writer.draft.jacobian {
        writer.assert("Jacobian", "The given Jacobian is the derived one.", &[format!("{jacobian} == {text}")])?;
    }

    let roots = format!("sqrt(lambda_map(s_map, q_map, {m_k}^2)*lambda_map(q_map, {m_i}^2, {m_j}^2))/q_map");
    writer.define(
        "V_map",
        &[],
        &format!("integral({roots}, q_map, ({m_i} + {m_j})^2, (sqrt(s_map) - {m_k})^2)/N_map"),
    )?;
    let covered = integral(&integral("J_map", &axes[inner]), &axes[outer]);
    writer.assert(
        "volume",
        "The ranges of the radiation variables cover the exact three-body volume.",
        &[format!("{covered}/V_map == 1")],
    )
}
