//! Change any one token of a confirmed claim: it is no longer confirmed, or it is still true.

use crate::{Dice, SCHEME, audit, samples};
use rug::Rational;
use rug::ops::Pow;
use spline_verify::Verdict;
use std::collections::BTreeMap;

const LETTERS: [&str; 4] = ["i", "j", "n", "k"];
const AXES: [&str; 3] = ["x", "y", "t"];

/// A weight times a power of h times a derivative of u at a node.
#[derive(Clone)]
struct Term {
    weight: i64,
    power: i64,
    axis: usize,
    derivative: u32,
    /// On each axis, the position of the index letter and what is added to it.
    node: [(usize, i64); 3],
}

/// `terms = O(h^remainder)`.
#[derive(Clone)]
struct Stencil {
    terms: Vec<Term>,
    remainder: i64,
}

impl Stencil {
    fn known(dice: &mut Dice) -> Stencil {
        // The derivative with its weight, the weights of the nodes from -2 to 2, and the order.
        const KNOWN: [(u32, i64, [i64; 5], i64); 5] = [
            (1, 2, [0, -1, 0, 1, 0], 2),
            (1, 2, [0, 0, -3, 4, -1], 2),
            (2, 1, [0, 1, -2, 1, 0], 2),
            (2, 12, [-1, 16, -30, 16, -1], 4),
            (1, 12, [1, -8, 0, 8, -1], 4),
        ];
        let ((derivative, divisor, weights, remainder), axis) =
            (KNOWN[dice.index(5)], dice.index(3));
        let own = Term {
            weight: -divisor,
            power: 0,
            axis,
            derivative,
            node: [(0, 0), (1, 0), (2, 0)],
        };
        let value = |(offset, weight): (i64, i64)| {
            let mut term = Term {
                weight,
                power: -i64::from(derivative),
                derivative: 0,
                ..own
            };
            term.node[axis].1 = offset;
            term
        };
        let values = (-2..)
            .zip(weights)
            .filter(|(_, weight)| *weight != 0)
            .map(value);
        Stencil {
            terms: values.chain([own.clone()]).collect(),
            remainder,
        }
    }

    fn mutated(&self, dice: &mut Dice) -> Stencil {
        let mut changed = self.clone();
        let (term, by, axis) = (
            &mut changed.terms[dice.index(self.terms.len())],
            [-1, 1][dice.index(2)],
            dice.index(3),
        );
        match dice.roll(0..=6) {
            0 => term.weight += by,
            1 => term.power += by,
            2 => term.axis = axis,
            3 => term.derivative += 1,
            4 => term.node[axis].0 = dice.index(4),
            5 => term.node[axis].1 += by,
            _ => changed.remainder += by,
        }
        changed
    }

    fn keys(&self, names_knots: bool) -> String {
        let term = |term: &Term| {
            let [x, y, t] = term
                .node
                .map(|(letter, offset)| format!("{}{offset:+}", LETTERS[letter]));
            let partial = AXES[term.axis].repeat(term.derivative as usize);
            let value = match (names_knots, term.derivative) {
                (true, 0) => format!("u(x_{{{x}}}, y_{{{y}}}, t_{{{t}}})"),
                (true, _) => format!("u_{{{partial}}}(x_{{{x}}}, y_{{{y}}}, t_{{{t}}})"),
                (false, 0) => format!("u_{{{x},{y}}}^{{{t}}}"),
                (false, _) => format!("(u_{{{partial}}})_{{{x},{y}}}^{{{t}}}"),
            };
            format!("{:+} h^({}) {value}", term.weight, term.power)
        };
        format!(
            "steps = {{ x = 'h', y = 'h', t = 'h' }}\nequation = '{} = O(h^{})'",
            self.terms.iter().map(term).collect::<String>(),
            self.remainder
        )
    }

    /// On every product of powers, with the letters far apart, no power of h below the remainder's is left.
    fn is_true(&self) -> bool {
        let mut degrees = (0..8 * 8 * 8).map(|all: u32| [all % 8, all / 8 % 8, all / 64]);
        degrees.all(|degrees| {
            let mut by_power: BTreeMap<i64, Rational> = BTreeMap::new();
            for term in &self.terms {
                let (mut value, mut power) = (Rational::from(term.weight), term.power);
                for (axis, (degree, (letter, offset))) in
                    degrees.into_iter().zip(term.node).enumerate()
                {
                    let taken = if axis == term.axis {
                        term.derivative
                    } else {
                        0
                    };
                    value *= (0..taken)
                        .map(|step| degree.saturating_sub(step))
                        .product::<u32>();
                    value *= Rational::from([3, 17, 40, 71][letter] + offset)
                        .pow(degree.saturating_sub(taken));
                    power += i64::from(degree) - i64::from(taken);
                }
                *by_power.entry(power).or_default() += value;
            }
            by_power.range(..self.remainder).all(|(_, left)| *left == 0)
        })
    }
}

/// The verdict, or `None` if the claim is refused. The two routes must not disagree.
fn verdict(keys: &str) -> Option<Verdict> {
    match audit(&format!("[[claim]]\nid = 'c'\nrepairs = false\n{keys}")) {
        Ok(audit) => Some(audit.findings[0].verdict),
        Err(error) => {
            assert!(!error.message().contains("disagree"), "{keys}");
            None
        }
    }
}

#[test]
fn a_changed_stencil_is_confirmed_only_if_it_is_true() {
    for seed in 0..samples(150) {
        let dice = &mut Dice(2 << 32 | seed);
        let (right, names_knots) = (Stencil::known(dice), dice.roll(0..=1) == 0);
        assert_eq!(
            verdict(&right.keys(names_knots)),
            Some(Verdict::Confirmed),
            "{}",
            right.keys(names_knots)
        );
        let changed = right.mutated(dice);
        let wrong = if changed.is_true() {
            Verdict::Refuted
        } else {
            Verdict::Confirmed
        };
        assert_ne!(
            verdict(&changed.keys(names_knots)),
            Some(wrong),
            "{}",
            changed.keys(names_knots)
        );
    }
}

/// Confirmed claims of every kind. What stands between `«` and `»` is printed, and may be changed.
const CLAIMS: &[&str] = &[
    r#"order = 4; equation = "«y_{i+1} - 2y_i + y_{i-1} = h^2/12 (y''_{i+1} + 10y''_i + y''_{i-1}) + O(h^6)»""#,
    r#"identity = "«f''(x) = (f(x + h) - 2f(x) + f(x - h))/h^2 - h^2/12 f^{(4)}(xi)»""#,
    r#"identity = "«f(x + h) = f(x) + h f'(x) + h^2/2 f''(x) + ...»""#,
    r"identity = '«\int_{x_0}^{x_2} f(x) dx = h/3 (f(x_0) + 4 f(x_1) + f(x_2)) + O(h^5)»'",
    r#"order = 1; equation = "«y'_i = (y_{i+1} - y_{i-1})/(x_{i+1} - x_{i-1})»""#,
    r#"exact_on = 'cubic'; equation = "«y'_i = (y_i - y_{i-1})/h_i + h_i/6 (2 y''_i + y''_{i-1})»""#,
    "order = 1; equation = '«(u_t)_j^n = (u_j^{n+1} - u_j^n)/dt»'",
    "order = 2; equation = '«u_x(x, t) = (u(x + h, t) - u(x - h, t))/(2h)»'",
    "order = 3; equation = '«y_{n+2} = y_{n+1} + h/12 (5 f_{n+2} + 8 f_{n+1} - f_n)»'",
    "of = '(u_{j+1}^n - u_j^n)/2 = u_j^{n+1}'; equation = '«2 u_j^{n+1} + u_j^n = u_{j+1}^n»'",
    "identity = '«(u_{n+1} - u_n) + (u_n - u_0) = u_{n+1} - u_0»'",
    "identity = '«(2n + 1)/(n + 3) = 2 - 5/n + O(1/n^2)»'",
    "identity = '«exp(2 i a) - 1 = 2 i sin(a) exp(i a)»'",
    "when = '0 < a < 1'; identity = '«integral(s (2 - s)^(-a), s, 0, 2) = 2^(2 - a)/((1 - a) (2 - a))»'",
    "of = 'trig.a'; printed = '«1/6 + 7 theta^2/360 + O(theta^4)»'",
    "continuity = 1; pieces = ['«(x - x_{m-1})^2', '2h^2 - (x - x_m)^2 - (x_{m+1} - x)^2', '(x_{m+2} - x)^2»']",
    "range = { a = [0, 1] }; inequality = '«a (1 - a) <= 1/4»'",
];

/// The claim with each digit, sign, index letter or axis changed in turn.
fn mutants(claim: &str) -> Vec<String> {
    let printed = claim.find('«').unwrap()..claim.find('»').unwrap();
    let is_alone = |at: usize| {
        !claim[..at].ends_with(|c: char| c.is_ascii_alphabetic())
            && !claim[at + 1..].starts_with(|c: char| c.is_ascii_alphabetic())
    };
    let others = |(at, token): (usize, char)| {
        let others = match token {
            '0'..='9' => "0125",
            '+' | '-' => "+-",
            'i' | 'j' | 'm' | 'n' if is_alone(at) => "ijn0",
            'x' | 't' if is_alone(at) => "xt",
            'h' if is_alone(at) => "1k",
            'O' => "o",
            _ => "",
        };
        others
            .chars()
            .filter(move |other| *other != token)
            .map(move |other| format!("{}{other}{}", &claim[..at], &claim[at + 1..]))
    };
    claim
        .char_indices()
        .filter(|(at, _)| printed.contains(at))
        .flat_map(others)
        .collect()
}

/// A verdict stands only if the second route, which evaluates the claim as printed, finds nothing against it.
#[test]
fn no_changed_token_parts_the_two_routes() {
    let keys = |claim: &str| {
        format!(
            "{}\n{SCHEME}",
            claim.replace(['«', '»'], "").replace("; ", "\n")
        )
    };
    for (seed, claim) in CLAIMS.iter().enumerate() {
        assert_eq!(verdict(&keys(claim)), Some(Verdict::Confirmed), "{claim}");
        let (mut mutants, dice) = (mutants(claim), &mut Dice(seed as u64));
        let count = mutants.len().min(samples(15) as usize);
        let verdicts: Vec<_> = (0..count)
            .map(|_| verdict(&keys(&mutants.swap_remove(dice.index(mutants.len())))))
            .collect();
        let confirmed = verdicts
            .iter()
            .filter(|verdict| **verdict == Some(Verdict::Confirmed))
            .count();
        assert!(
            2 * confirmed < count,
            "{claim}: {confirmed} of {count} changes go unseen"
        );
    }
}
