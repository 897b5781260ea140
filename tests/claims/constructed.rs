//! Claims whose truth is known from the way they are built.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{claims, derive_text};

/// A file holds no more, to stay within its limits.
const CLAIMS_A_FILE: usize = 250;

/// The `vars` of a claim, its statement, and whether it is true.
type Built = (String, String, bool);

struct Builder(ChaCha8Rng);

impl Builder {
    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.0.random_range(0..choices.len())]
    }

    /// Between 0.1 and 0.9, or so.
    fn place(&mut self) -> String {
        let digits = self.0.random_range(100..900);
        self.pick(&["0.N", "(N/997)", "sqrt(0.N)", "(N*pi/3000)"]).replace('N', &digits.to_string())
    }

    fn small(&mut self, most_decades: i32) -> String {
        format!("{}e-{}", self.0.random_range(1..10), self.0.random_range(3..=most_decades))
    }

    /// A function of the distance D from a place is compared with its extreme, give or take a little.
    fn narrow_violation(&mut self, is_true: bool) -> Built {
        let (c, width, sign) = (self.place(), self.small(25), if is_true { "+" } else { "-" });
        let (vars, scale) = if self.0.random() {
            ("[0, 1]", "1".into())
        } else {
            ("[0, inf]", format!("1e{}", self.0.random_range(-9..12)))
        };
        let statement = self.pick(&[
            "(X - C)^2 S W^2 > 0",
            "X^2 - 2*C*X + C^2 S W^2 >= 0",
            "abs(X - C) S W > 0",
            "W^2/((X - C)^2 + W^2) < 1 S 1/2",
            "exp(-((X - C)/W)^2) < 1 S 1/2",
            "ln(1 + (X - C)^2) S W > 0",
            "(X^2 - C^2)^2*(1 + X) S W > 0",
            "cases((X - C)^2 S W < 0, 0, sqrt(x)) == sqrt(x)",
            "sqrt(((X - C)^2 S W)^2) == (X - C)^2 S W",
        ]);
        let statement =
            statement.replace('X', &format!("(x/{scale})")).replace('C', &c).replace('W', &width).replace('S', sign);
        (format!("x = \"{vars}\""), statement, is_true)
    }

    /// A statement that is true above one threshold is claimed above another.
    fn threshold(&mut self, is_true: bool) -> Built {
        let threshold = format!("({}e{})", self.0.random_range(1..1000), self.0.random_range(-40..40));
        let other = format!("{threshold}*(1 {} {})", if is_true { "+" } else { "-" }, self.small(20));
        let statement = self.pick(&[
            "s > T",
            "sqrt((s - T)^2) == s - T",
            "cases(s > T, 6, 5) == 6",
            "1/(T - s) < 0",
            "ln(s/T) > 0",
            "max(s, T) == s",
            "atan(s - T) + atan(1/(s - T)) == pi/2",
        ]);
        let statement = statement.replace('T', &threshold);
        if self.0.random() {
            (format!("s = \"[{other}, inf]\""), statement, is_true)
        } else {
            ("s = \"[0, inf]\"".into(), format!("{statement} if s > {other}"), is_true)
        }
    }

    /// w stays below x^p, by its range or by a condition, and is compared with x^q.
    fn dependent_range(&mut self, is_true: bool) -> Built {
        let p = self.0.random_range(1..6);
        let q = if is_true { p - 1 } else { p + self.0.random_range(0..2) };
        let (x, limit) = if self.0.random() { ("x", "x -> 0") } else { ("(1 - x)", "x -> 1") };
        let factor = self.small(9);
        let statement = self.pick(&[
            "w/(X^Q + w) -> 0 as L",
            "sqrt(1 + w/X^Q) -> 1 as L",
            "ln(1 + w/X^Q) -> 0 as L",
            "w/X^Q < F*X",
        ]);
        let statement =
            statement.replace('X', x).replace('Q', &q.to_string()).replace('L', limit).replace('F', &factor);
        let bound = format!("{factor}*{x}^{p}");
        if self.0.random() {
            (format!("x = \"[0, 1]\", w = \"[0, {bound}]\""), statement, is_true)
        } else {
            ("x = \"[0, 1]\", w = \"[0, 1]\"".into(), format!("{statement} if w < {bound}"), is_true)
        }
    }

    /// A constant and something that vanishes, however slowly or late; a false one misses the constant by a little.
    fn slow_limit(&mut self, is_true: bool) -> Built {
        let vanishing = self.pick(&[
            "1/ln(2/x)",
            "1/ln(ln(3/x))",
            "x^D",
            "x^D*ln(x)^3",
            "x/(x + D)",
            "x^(w*D)",
            "x^x - 1",
            "ln(D*x)/ln(x/2) - 1",
            "(1 + D*x)^(1/x) - exp(D)",
            "exp(-D/x)/x^5",
            "exp(-sqrt(ln(1/x)))*ln(x)",
            "(sqrt(w + x) - sqrt(w))/x - 1/(2*sqrt(w))",
            "atan(D/x) - pi/2",
        ]);
        let (vanishing, c) = (vanishing.replace('D', &self.small(30)), self.place());
        let miss = if is_true { "0".into() } else { self.small(60) };
        ("x = \"[0, 1]\", w = \"[0, 1]\"".into(), format!("{c} + {vanishing} -> {c} + {miss} as x -> 0"), is_true)
    }

    /// Several variables must be in one place at once.
    fn corner(&mut self, is_true: bool) -> Built {
        let statement = self.pick(&[
            "x + w + v < 3 S W",
            "x*w*v < 1 S W",
            "(x - A)^2 + (w - B)^2 + v S W > 0",
            "(x - w)^2 + (x - A)^2 S W > 0",
            "max(x, max(w, 1 - v)) S W > 0",
            "cases(abs(x - A) + abs(w - B) S W < 0, 0, v) == v",
        ]);
        let statement = statement.replace('A', &self.place()).replace('B', &self.place()).replace('W', &self.small(14));
        (
            "x = \"[0, 1]\", w = \"[0, 1]\", v = \"[0, 1]\"".into(),
            statement.replace('S', if is_true { "+" } else { "-" }),
            is_true,
        )
    }

    /// A logarithm crosses a level at exp(-N), which is inside the range or not.
    fn far_decade(&mut self, is_true: bool) -> Built {
        let n = self.0.random_range(2..2000);
        let lower =
            if is_true { format!("exp(-{n})") } else { self.pick(&["0", "exp(-N - 1)"]).replace('N', &n.to_string()) };
        let statement = self.pick(&["1 + ln(x)/N > 0", "x^(1/N) > exp(-1)", "ln(1 - ln(x)) < ln(1 + N)"]);
        (format!("x = \"[{lower}, 1]\""), statement.replace('N', &n.to_string()), is_true)
    }

    fn claim(&mut self) -> Built {
        let families = [
            Self::narrow_violation,
            Self::threshold,
            Self::dependent_range,
            Self::slow_limit,
            Self::corner,
            Self::far_decade,
        ];
        let (family, is_true) = (families[self.0.random_range(0..families.len())], self.0.random());
        family(self, is_true)
    }
}

/// `RESOMATCH_CLAIMS=10000 cargo test --release --test claims constructed -- --nocapture` is the long form.
#[test]
fn no_constructed_claim_gets_a_wrong_verdict() {
    let count: usize =
        std::env::var("RESOMATCH_CLAIMS").map_or(CLAIMS_A_FILE, |text| text.parse().expect("a whole number"));
    let mut builder = Builder(ChaCha8Rng::seed_from_u64(1));
    let built: Vec<_> = (0..count).map(|_| builder.claim()).collect();
    let (mut wrong, mut tally) = (Vec::new(), std::collections::BTreeMap::<String, usize>::new());
    for own in built.chunks(CLAIMS_A_FILE) {
        let table = |(vars, statement, _): &Built| {
            format!("[[claim]]\nid = 0\nvars = {{ {vars} }}\nholds = [\"{statement}\"]\n")
        };
        let json = derive_text(&own.iter().map(table).collect::<String>(), &[]).json();
        for ((vars, statement, is_true), claim) in own.iter().zip(claims(&json)) {
            let is_contradiction = claim["note"].as_str().is_some_and(|note| note.contains("it is proved, yet"));
            let verdict = claim["verdict"].as_str().unwrap();
            if verdict == if *is_true { "fails" } else { "holds" } || is_contradiction {
                wrong.push(format!("{verdict}: {statement} for {vars}"));
            }
            *tally
                .entry(if verdict == "holds" { claim["method"].as_str().unwrap() } else { verdict }.into())
                .or_default() += 1;
        }
    }
    println!("{tally:?}");
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    assert!(
        tally.values().sum::<usize>() == count && tally.get("undecided").is_none_or(|undecided| 20 * undecided < count)
    );
}
