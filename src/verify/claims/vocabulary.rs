//! The names that a claim can use without defining them. Each of the engine's is a call of the generator's own code.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use super::engine::{Engine, VARIABLE_MEANINGS, VARIABLES, damping};
use crate::kinematics::{Boost, FourVector, Pair, Projection, Range, Shower, ShowerModel, ShowerPoint, Splitting};
use crate::matching::choice::{normalise, selects};
use crate::matching::cs_dipole::{cs_dipole, cs_dipole_per_log_pt2, integrated_dipole};
use crate::matching::history::{HardHistory, Histories, Side, SideMasses};
use crate::matching::kernels::{gluon_kernel, pair_kernel, quark_kernel, top_decay_weight};
use crate::matching::trial::{dead_cone, next_logarithm, overestimate, trial_logarithm, trial_point};
use crate::matching::{Scheme, Settings, running_coupling};
use crate::model::{Parameters, Resonance};
use crate::numeric::Real;
use crate::numeric::symbolic::{Condition, Expr};

#[derive(Clone, Copy, Debug)]
pub(super) enum Object {
    Scalar(Expr),
    Vector(FourVector<Expr>),
    Condition(Condition),
}

impl Object {
    pub(super) fn components(self) -> Vec<Expr> {
        match self {
            Self::Scalar(expr) | Self::Condition(Condition(expr)) => vec![expr],
            Self::Vector(vector) => vector.components().into(),
        }
    }
}

impl From<Expr> for Object {
    fn from(scalar: Expr) -> Self {
        Self::Scalar(scalar)
    }
}

impl From<FourVector<Expr>> for Object {
    fn from(vector: FourVector<Expr>) -> Self {
        Self::Vector(vector)
    }
}

impl From<Condition> for Object {
    fn from(condition: Condition) -> Self {
        Self::Condition(condition)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Group {
    Mathematics,
    /// The engine's, at the point of the claim's dipole.
    Dipole,
    /// The engine's, for any arguments.
    General,
}

pub(crate) struct Word {
    pub(crate) name: &'static str,
    /// One that begins with `p` or `k` is a four-vector.
    pub(crate) parameters: &'static [&'static str],
    pub(crate) meaning: &'static str,
    pub(crate) group: Group,
    /// Takes the components of all arguments in one list.
    pub(super) value: fn(&Engine, &[Expr]) -> Object,
}

impl Word {
    /// The values of its parameter `n`, if it has one.
    pub(super) fn choices(&self) -> RangeInclusive<i32> {
        match self.name {
            "side_factor" => 1..=3,
            "region_weight" => 1..=5,
            "hard_weight" => 1..=10,
            "zeta" => 2..=30,
            "polygamma" => 0..=30,
            _ => 1..=4,
        }
    }
}

pub(crate) const INFINITY: &str = "inf";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FormKind {
    Derivative,
    Jacobian,
    Substitution,
    Cases,
    Integral,
    Plus,
    Coefficient,
}

/// A function whose arguments are not just values.
pub(super) struct SpecialForm {
    name: &'static str,
    pub(super) kind: FormKind,
    pub(super) parameters: &'static str,
    meaning: &'static str,
}

impl SpecialForm {
    const fn new(name: &'static str, kind: FormKind, parameters: &'static str, meaning: &'static str) -> Self {
        Self { name, kind, parameters, meaning }
    }

    pub(super) fn fits(&self, arguments: usize) -> bool {
        match self.kind {
            FormKind::Jacobian => arguments > 0 && arguments.is_multiple_of(2),
            FormKind::Plus if arguments == 1 => true,
            _ => arguments == self.parameters.split(", ").count(),
        }
    }
}

static SPECIAL_FORMS: [SpecialForm; 7] = [
    SpecialForm::new("diff", FormKind::Derivative, "f, x", "the derivative of f in the variable x"),
    SpecialForm::new(
        "jacobian",
        FormKind::Jacobian,
        "f, g, u, v",
        "the determinant of d(f, g)/d(u, v); also for more or fewer of each",
    ),
    SpecialForm::new("at", FormKind::Substitution, "f, x, value", "f with the variable x replaced"),
    SpecialForm::new("cases", FormKind::Cases, "condition, a, b", "a where the condition holds, else b"),
    SpecialForm::new("integral", FormKind::Integral, "f, x, lower, upper", "the definite integral of f over x"),
    SpecialForm::new(
        "plus",
        FormKind::Plus,
        "f, x, pole",
        "the plus distribution of f on (0, 1), whose pole is 0 or 1; plus(f) has it at 1",
    ),
    SpecialForm::new(
        "coefficient",
        FormKind::Coefficient,
        "f, x, n",
        "that of x^n in the Laurent series of f at x = 0",
    ),
];

pub(super) fn special_form(name: &str) -> Option<&'static SpecialForm> {
    SPECIAL_FORMS.iter().find(|form| form.name == name)
}

pub(super) fn is_vector_parameter(parameter: &str) -> bool {
    parameter.starts_with(['p', 'k'])
}

pub(crate) fn word(name: &str) -> Option<&'static Word> {
    WORDS.iter().find(|word| word.name == name)
}

/// The index of a built-in variable.
pub(super) fn variable(name: &str) -> Option<usize> {
    VARIABLES.iter().position(|&variable| variable == name)
}

pub(super) fn names() -> impl Iterator<Item = &'static str> {
    WORDS
        .iter()
        .map(|word| word.name)
        .chain(VARIABLES)
        .chain(SPECIAL_FORMS.iter().map(|form| form.name))
        .chain([INFINITY])
}

/// Every name, with its parameters, and its meaning.
pub(crate) fn glossary() -> Vec<(String, &'static str)> {
    let head = |name: &str, parameters: &str| {
        if parameters.is_empty() { name.into() } else { format!("{name}({parameters})") }
    };
    let variables = VARIABLES.into_iter().map(String::from).zip(VARIABLE_MEANINGS);
    let forms = SPECIAL_FORMS.iter().map(|form| (head(form.name, form.parameters), form.meaning));
    variables
        .chain(forms)
        .chain(WORDS.iter().map(|word| (head(word.name, &word.parameters.join(", ")), word.meaning)))
        .collect()
}

macro_rules! words {
    ($($group:ident { $($name:ident $(($($parameter:ident),*))? $meaning:literal |$e:pat_param, $a:pat_param| $value:expr;)* })*) => {
        &[$($(Word {
            name: stringify!($name),
            parameters: &[$($(stringify!($parameter)),*)?],
            meaning: $meaning,
            group: Group::$group,
            value: |$e, $a| $value.into(),
        },)*)*]
    };
}

pub(crate) static WORDS: &[Word] = words! {
    Mathematics {
        pi "3.14159..." |_, _| Expr::PI;
        sqrt(x) "the square root" |_, a| a[0].sqrt();
        abs(x) "the modulus" |_, a| a[0].abs();
        ln(x) "the natural logarithm" |_, a| a[0].ln();
        log(x) "the same" |_, a| a[0].ln();
        exp(x) "the exponential" |_, a| a[0].exp();
        sin(x) "the sine" |_, a| a[0].sin();
        cos(x) "the cosine" |_, a| a[0].cos();
        tan(x) "the tangent" |_, a| a[0].sin() / a[0].cos();
        asin(x) "the inverse sine" |_, a| a[0].asin();
        acos(x) "the inverse cosine" |_, a| a[0].acos();
        atan(x) "the inverse tangent" |_, a| a[0].atan();
        li2(x) "the dilogarithm, for x up to 1" |_, a| a[0].li2();
        gamma(x) "Euler's Gamma function" |_, a| a[0].gamma();
        polygamma(n, x) "derivative number n + 1 of ln Gamma" |_, a| a[1].polygamma(order(a[0]));
        zeta(n) "Riemann's zeta function" |_, a| Expr::zeta(order(a[0]));
        euler_gamma "0.57721..." |_, _| -Expr::ONE.polygamma(0);
        min(a, b) "the smaller" |_, a| Real::min(a[0], a[1]);
        max(a, b) "the larger" |_, a| Real::max(a[0], a[1]);
        dot(p, k) "the Minkowski product" |_, a| a[0] * a[4] - a[1] * a[5] - a[2] * a[6] - a[3] * a[7];
        boost(p, k) "p, given in the rest frame of k, in the frame where k is given" |_, a| boost(vector(a, 0), vector(a, 1), Expr::ONE);
        rest_frame(p, k) "p in the rest frame of k" |_, a| boost(vector(a, 0), vector(a, 1), -Expr::ONE);
        det(p0, p1, p2, p3) "the determinant of four vectors" |_, a| determinant(a);
    }
    Dipole {
        zbar "1 - z" |e, _| e.point.zbar;
        cos_phi "the cosine of the azimuth" |e, _| e.azimuth.cos;
        sin_phi "its sine" |e, _| e.azimuth.sin;
        z_ps "the shower's z" |e, _| e.shower_point().z;
        one_minus_z_ps "1 - z_ps" |e, _| e.shower_point().one_minus_z;
        q2 "the virtuality Q^2 = 2 p_i.p_j" |e, _| e.shower_point().q2;
        pt2 "the shower's evolution variable" |e, _| e.shower_point().pt2();
        j_var "|d(z_ps, pt2)/d(z, y)|" |e, _| e.shower_point().j_var(e.model, &e.dipole, e.point.y);
        j_cs "the radiation's phase space per dy dz dphi" |e, _| e.dipole.j_cs(e.point.y);
        y_from(z_ps, q2) "y at this point of the shower" |e, a| shower_point(a).to_cs(e.model, &e.dipole).y;
        zbar_from(z_ps, q2) "1 - z there" |e, a| shower_point(a).to_cs(e.model, &e.dipole).zbar;
        y_max "the largest y" |e, _| e.dipole.y_max();
        zbar_min "the least 1 - z at this y" |e, _| e.dipole.zbar_range(e.point.y).min;
        zbar_max "the largest" |e, _| e.dipole.zbar_range(e.point.y).max;
        inside "whether (y, z) is in the phase space" |e, _| e.dipole.contains(e.point);
        q2_max "the largest Q^2" |e, _| e.dipole.q2_max;
        pt2_min "the least pt2 that the shower accepts at this Q^2" |e, _| e.shower.pt2_min(&e.dipole, e.dipole.q2(e.point.y));
        pt2_max "the largest" |e, _| e.shower.pt2_max(&e.end);
        least_product "the least z_ps (1 - z_ps) with real momenta at this Q^2" |e, _| e.dipole.least_physical_product(e.dipole.q2(e.point.y));
        accepted(z_ps, q2) "whether the shower can make this emission" |e, a| e.shower.accepts(&e.end, shower_point(a));
        born_i "the radiator before the emission, at the dipole's rest, along +z" |e, _| Pair::at_rest(&e.dipole).radiator;
        born_k "the recoiler before it" |e, _| Pair::at_rest(&e.dipole).recoiler;
        p_i "the radiator after it, by the inverse CS map" |e, _| e.splitting().radiator;
        p_j "the gluon" |e, _| e.splitting().gluon;
        p_k "the recoiler" |e, _| e.splitting().recoiler;
        inverse_i(p_i, p_k) "the radiator, by the inverse CS map from Born momenta in any frame" |e, a| inverse(e, a).radiator;
        inverse_j(p_i, p_k) "the gluon" |e, a| inverse(e, a).gluon;
        inverse_k(p_i, p_k) "the recoiler" |e, a| inverse(e, a).recoiler;
        direct_y(p_i, p_j, p_k) "y, by the direct CS map" |e, a| direct(e, a).point.y;
        direct_zbar(p_i, p_j, p_k) "1 - z" |e, a| direct(e, a).point.zbar;
        direct_i(p_i, p_j, p_k) "the Born radiator" |e, a| direct(e, a).born.radiator;
        direct_k(p_i, p_j, p_k) "the Born recoiler" |e, a| direct(e, a).born.recoiler;
        massless_i(z_ps) "the shower's radiator at this Q^2, before it gets its mass" |e, a| e.branching(a[0]).massless[0];
        massless_j(z_ps) "the gluon then" |e, a| e.branching(a[0]).massless[1];
        shower_i(z_ps) "the shower's radiator in the end" |e, a| e.branching(a[0]).momenta.radiator;
        shower_j(z_ps) "the gluon" |e, a| e.branching(a[0]).momenta.gluon;
        shower_k "the recoiler" |e, _| e.branching(e.shower_point().z).momenta.recoiler;
        top_weight "Pythia's weight for a gluon in top decay" |e, _| top_decay_weight(e.point);
        density "the shower's dP/(alpha_s dpt2 dz_ps), bounds aside" |e, _| e.counterterms(Expr::ONE).density(&e.end, e.point, e.shower_point());
        c_unbounded "the same in the real phase space, per Born and alpha_s" |e, _| e.counterterms(Expr::ONE).unbounded(&e.end, e.point);
        c_bare "the bare counterterm: c_unbounded within the bounds" |e, _| e.counterterms(Expr::ONE).bare(&e.end, e.point);
        c_dip "the massless CS dipole, per Born and alpha_s" |e, _| cs_dipole(&e.dipole, e.point);
        c_ps(alpha, f) "the damped counterterm, with the history weight f" |e, a| e.counterterms(a[0]).blended(&e.end, e.point, a[1]);
        c_claim "what the end claims of the real matrix element in the positive scheme" |e, _| e.counterterms(Expr::ONE).claim(&e.end, e.point);
        trial_density "the overestimate of `density` in the veto algorithm" |e, _| overestimate(e.shower_point());
        trial_log(t) "its L at pt2 = t: no emission has ln(1 - z_ps) below -L" |e, a| trial_logarithm(&e.dipole, a[0]);
        trial_z(l, x) "z_ps of the trial at L = l and the uniform number x" |e, a| trial_point(&e.dipole, a[0], a[1]).z;
        trial_q2(l, x) "its Q^2" |e, a| trial_point(&e.dipole, a[0], a[1]).q2;
        i_dip_2(mu2) "the integrated CS dipole: the coefficient of 1/eps^2" |e, a| integrated_dipole(&e.dipole, a[0]).double_pole;
        i_dip_1(mu2) "that of 1/eps" |e, a| integrated_dipole(&e.dipole, a[0]).single_pole;
        i_dip_0(mu2) "the finite part" |e, a| integrated_dipole(&e.dipole, a[0]).finite;
    }
    General {
        kernel_qg(z) "the shower's kernel for q -> q g" |_, a| quark_kernel(a[0], Expr::ONE - a[0]);
        kernel_gg(z) "for g -> g g" |_, a| gluon_kernel(a[0], Expr::ONE - a[0]);
        kernel_gq(z, n_f) "for g -> q qbar" |_, a| pair_kernel(a[0], Expr::ONE - a[0], a[1]);
        next_log(l, a, u) "the L of the next trial after l, at the coupling a and the uniform number u" |_, a| next_logarithm(a[0], a[1], a[2]);
        dead_cone(z, q2, m2) "what a squared mass leaves of a quark's radiation" |_, a| dead_cone(shower_point(a), a[2]);
        shower_alpha_s(t, t_pole, n_f) "the shower's coupling at one loop" |_, a| running_coupling(a[0], a[1], a[2]);
        z_low(c) "the least z with z (1 - z) > c" |_, a| Range::where_product_exceeds(a[0]).min;
        z_high(c) "the largest" |_, a| Range::where_product_exceeds(a[0]).max;
        damping(t, t0, alpha) "the damping function G" |_, a| damping(a[2]).at(a[0], a[1]).on;
        undamping(t, t0, alpha) "1 - G" |_, a| damping(a[2]).at(a[0], a[1]).off;
        dipole_spectrum(r) "the CS dipole per ln pT^2 at pT = r m_dip" |_, a| cs_dipole_per_log_pt2(a[0]);
        boosted(p, p_from, p_to) "p after the boost that carries decay products" |_, a| Boost::between(vector(a, 1), vector(a, 2)).apply(vector(a, 0));
        share(a, b, c) "the weight of the first of three colour flows" |_, a| share(a);
        selected(n, x, a, b, c, d) "whether x selects number n of four weights" |_, a| selects(&a[2..], index(a[0]), a[1]);
        resonant(s, m, width) "the resonant factor" |_, a| Resonance { mass: a[1], width: a[2] }.factor(a[0]);
        born_weight(n, s_t, s_tbar, m, width, c) "the weight of Born history n: t tbar, t bbar, b tbar, b bbar" |_, a| born_weight(a);
        region_weight(n, a, b, c, d) "the share of four history weights that end n has: b W, t tbar, t bbar, b tbar, b bbar" |_, a| region_weight(a);
        side_factor(n, s, s_g, s_w, s_wg, m, width, m_w, width_w, beta_h) "a hadronic top's factor with the gluon outside (1), from the b (2), from the W (3)" |_, a| side_factor(a);
        hard_weight(n, s_t, s_tg, s, s_g, s_w, s_wg, m, width, m_w, width_w, beta_h, c) "the weight of hard history n, in the paper's order; 10 is t tbar" |e, a| hard_weight(e.model, a);
    }
};

fn vector(components: &[Expr], number: usize) -> FourVector<Expr> {
    FourVector::new(0, 1, 2, 3).map(|mu| components[4 * number + mu])
}

/// A parameter `n`, which the compiler has found to be one of its word's choices, counted from 0.
fn index(n: Expr) -> usize {
    n.as_number().and_then(|n| n.numer().to_usize()).map_or(0, |n| n - 1)
}

fn order(n: Expr) -> u8 {
    n.as_number().and_then(|n| n.numer().to_u8()).unwrap_or_default()
}

/// The boost without rotation whose velocity is that of `frame`, or with `direction` -1 the opposite.
fn boost(p: FourVector<Expr>, frame: FourVector<Expr>, direction: Expr) -> FourVector<Expr> {
    let mass = (frame.e.square() - frame.x.square() - frame.y.square() - frame.z.square()).sqrt();
    let energy = (frame.e * p.e + direction * (frame.x * p.x + frame.y * p.y + frame.z * p.z)) / mass;
    let shift = direction * (p.e + energy) / (frame.e + mass);
    FourVector::new(energy, p.x + shift * frame.x, p.y + shift * frame.y, p.z + shift * frame.z)
}

fn determinant(a: &[Expr]) -> Expr {
    let minor = |row: usize, i: usize, j: usize| a[row + i] * a[row + 4 + j] - a[row + j] * a[row + 4 + i];
    let products = [[0, 1, 2, 3], [0, 2, 3, 1], [0, 3, 1, 2]]
        .map(|[i, j, k, l]| minor(0, i, j) * minor(8, k, l) + minor(0, k, l) * minor(8, i, j));
    products[0] + products[1] + products[2]
}

fn shower_point(a: &[Expr]) -> ShowerPoint<Expr> {
    ShowerPoint { z: a[0], one_minus_z: Expr::ONE - a[0], q2: a[1] }
}

fn inverse(engine: &Engine, a: &[Expr]) -> Splitting<Expr> {
    let pair = Pair { radiator: vector(a, 0), recoiler: vector(a, 1) };
    pair.split(&pair.dipole(engine.dipole.m_rad, engine.dipole.m_rec), engine.point, engine.azimuth)
}

fn direct(engine: &Engine, a: &[Expr]) -> Projection<Expr> {
    let splitting = Splitting { radiator: vector(a, 0), gluon: vector(a, 1), recoiler: vector(a, 2) };
    splitting.project(engine.dipole.m_rad, engine.dipole.m_rec)
}

fn share(a: &[Expr]) -> Expr {
    let mut weights = a.to_vec();
    normalise(&mut weights);
    weights[0]
}

fn born_weight(a: &[Expr]) -> Expr {
    let top = Resonance { mass: a[3], width: a[4] };
    Histories { top, w: top, c_a: a[5], beta_h: Expr::ZERO }.born_weights(a[1], a[2])[index(a[0])]
}

fn region_weight(a: &[Expr]) -> Expr {
    static SCHEME: LazyLock<Option<Scheme>> = LazyLock::new(|| {
        let settings = Settings::new(Shower::unrestricted(ShowerModel::Pythia, 1.0));
        Some(Scheme::new(&"e+ e- > mu+ vm j j b b~".parse().ok()?, &Parameters::default(), settings))
    });
    let name = ["b W+", "t t~", "t b~", "b t~", "b b~"][index(a[0])];
    let region = SCHEME.iter().flat_map(Scheme::regions).find(|region| region.name == name);
    region.map_or(Expr::ZERO, |region| region.share([a[1], a[2], a[3], a[4]]))
}

/// The side of the hadronic top, from a built-in function's arguments in their order.
struct HadronicSide {
    histories: Histories<Expr>,
    masses: SideMasses<Expr>,
}

impl HadronicSide {
    fn new(arguments: &[Expr], c_a: Expr) -> Self {
        let [s, s_g, s_w, s_wg, m_top, width_top, m_w, width_w, beta_h] = std::array::from_fn(|index| arguments[index]);
        let (top, w) = (Resonance { mass: m_top, width: width_top }, Resonance { mass: m_w, width: width_w });
        Self {
            histories: Histories { top, w, c_a, beta_h },
            masses: SideMasses { top: [s, s_g], w: Some([s_w, s_wg]) },
        }
    }
}

fn side_factor(a: &[Expr]) -> Expr {
    let HadronicSide { histories, masses } = HadronicSide::new(&a[1..], Expr::ONE);
    histories.side_factor([Side::Resonant, Side::GluonFromB, Side::GluonFromW][index(a[0])], &masses)
}

fn hard_weight(model: ShowerModel, a: &[Expr]) -> Expr {
    use Side::{Absent, GluonFromB, GluonFromW, Resonant};
    let wanted = HardHistory(
        [
            [GluonFromB, Resonant],
            [Resonant, GluonFromB],
            [Resonant, GluonFromW],
            [Resonant, Absent],
            [GluonFromB, Absent],
            [Absent, Resonant],
            [Absent, GluonFromB],
            [Absent, GluonFromW],
            [Absent, Absent],
            [Resonant, Resonant],
        ][index(a[0])],
    );
    let (leptonic_top, c_a) = (SideMasses { top: [a[1], a[2]], w: None }, a[12]);
    let HadronicSide { histories, masses: antitop } = HadronicSide::new(&a[3..], c_a);
    let all = HardHistory::all(model, [false, true]);
    let weights = histories.hard_weights(&all, &[leptonic_top, antitop]);
    all.iter().position(|&history| history == wanted).map_or(Expr::ZERO, |position| weights[position])
}
