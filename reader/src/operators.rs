//! Difference operators that a text defines, such as `\delta_x^2 u_i = ...`, written out where it uses them.

use crate::spelling::{exact_value, tidied};
use crate::statements::Statement;
use crate::tex::{self, ARGUMENT, pattern};
use regex_lite::Captures;
use spline_symbolic::algebra::Value;
use spline_symbolic::syntax::Style;

const OPERATOR: &str = r"(?:\\(?:delta|Delta|nabla|mu)|\bD|\\mathcal\s*\{[A-DHL]\})(?:\s*[_^]\s*(?:\{[^{}]*\}|[-+\w]|\\[a-z]+)){0,2}";
/// No expansion grows longer.
const MOST_TEXT: usize = 3000;

/// A letter with its indices, the level last.
struct Point {
    letter: String,
    nodes: Vec<Value>,
    level: Option<Value>,
}

struct Operator {
    name: String,
    at: Point,
    formula: String,
}

/// The operators that are defined so far.
#[derive(Default)]
pub(crate) struct Operators(Vec<Operator>);

fn point_pattern() -> &'static regex_lite::Regex {
    pattern!(format!(
        r"(\b[a-gu-wyzA-CE-Z]|\\(?:var)?p[hs]i)(?:\^({ARGUMENT}))?_({ARGUMENT})(?:\^({ARGUMENT}))?"
    ))
}

fn bare(name: &str) -> String {
    let name = name.replace(['{', '}', ' '], "");
    pattern!(r"(\^[^_]+)(_.+)").replace(&name, "$2$1").into()
}

impl Point {
    fn of(found: &Captures) -> Option<Point> {
        let node = pattern!(r"([ij\d])\s*([jk])")
            .replace_all(tex::argument(&found[3])?.0, "$1,$2")
            .replace("jk", "j,k");
        let nodes = tex::listed(&node);
        Some(Point {
            letter: found[1].to_owned(),
            nodes: nodes.into_iter().map(exact_value).collect::<Option<_>>()?,
            level: found
                .get(2)
                .or(found.get(4))
                .map_or(Some(None), |level| exact_value(level.as_str()).map(Some))?,
        })
    }

    /// Itself, moved as `to` is from `from`.
    fn moved(&self, from: &Point, to: &Point) -> Option<String> {
        (self.nodes.len() == from.nodes.len() && to.nodes.len() >= from.nodes.len())
            .then_some(())?;
        let print = |value: Value| {
            pattern!(r"^([\d/]+) \+ (.*)")
                .replace(&value.to_expr().print(Style::Ascii), "$2 + $1")
                .into_owned()
        };
        let node = |axis: usize| {
            self.nodes.get(axis).map_or(to.nodes[axis].clone(), |own| {
                &to.nodes[axis] + own - &from.nodes[axis]
            })
        };
        let level = match (&self.level, &from.level, &to.level) {
            (Some(own), Some(from), Some(to)) => Some(to + own - from),
            (Some(own), Some(from), None) if own != from => return None,
            (.., to) => to.clone(),
        };
        let nodes = Vec::from_iter((0..to.nodes.len()).map(node).map(print)).join(",");
        Some(format!(
            "{}_{{{nodes}}}{}",
            to.letter,
            level.map_or(String::new(), |level| format!("^{{{}}}", print(level)))
        ))
    }
}

/// A text with each value replaced; `None` if one cannot be.
fn with_values(text: &str, replace: impl Fn(&Point) -> Option<String>) -> Option<String> {
    let mut is_whole = true;
    let replaced = point_pattern().replace_all(text, |found: &Captures| {
        let own = Point::of(found).and_then(|point| replace(&point));
        is_whole &= own.is_some();
        own.unwrap_or_default()
    });
    is_whole.then(|| replaced.into_owned())
}

impl Operator {
    fn on(&self, point: &Point) -> Option<String> {
        let moved = |own: &Point| {
            own.moved(&self.at, point)
                .filter(|_| own.letter == self.at.letter)
        };
        with_values(&self.formula, moved).map(|text| format!("({text})"))
    }
}

impl Operators {
    /// The first definition of each, since a text may use one before it defines it.
    pub fn first_among<'a>(statements: impl Iterator<Item = &'a Statement>) -> Operators {
        let mut own = Operators::default();
        for statement in statements {
            own.learn(statement);
        }
        own.0.reverse();
        own
    }

    /// The operators of the textbooks, for a text that uses them undefined. Books differ on whether
    /// `\delta` and `\Delta` divide by the step.
    pub fn usual(text: &str, is_divided: bool) -> Operators {
        let step = |names: &[&'static str]| {
            names
                .iter()
                .copied()
                .find(|name| text.contains(name))
                .unwrap_or(names[0])
        };
        let [h, k, dy] = [
            &["h", r"\Delta x"][..],
            &[r"\Delta t", r"\tau"],
            &["h", r"\Delta y"],
        ]
        .map(step);
        let over = |step: &str, power: u32| {
            if is_divided {
                format!("/({step})^{power}")
            } else {
                String::new()
            }
        };
        let second = "(u_{j+1} - 2u_j + u_{j-1})";
        let definitions = [
            format!(r"\delta_x^2 u_j = {second}{}", over(h, 2)),
            format!(r"\delta^2 u_j = {second}{}", over(h, 2)),
            format!(
                r"\delta_y^2 u_{{i,j}} = (u_{{i,j+1}} - 2u_{{i,j}} + u_{{i,j-1}}){}",
                over(dy, 2)
            ),
            format!(
                r"\delta_t^2 u_j^n = (u_j^{{n+1}} - 2u_j^n + u_j^{{n-1}}){}",
                over(k, 2)
            ),
            format!(r"\Delta_t u_j^n = (u_j^{{n+1}} - u_j^n){}", over(k, 1)),
            format!("D_+ u_j = (u_{{j+1}} - u_j)/({h})"),
            format!("D_- u_j = (u_j - u_{{j-1}})/({h})"),
            format!("D_0 u_j = (u_{{j+1}} - u_{{j-1}})/(2 {h})"),
        ];
        let statements = Vec::from_iter(
            definitions
                .iter()
                .flat_map(|own| crate::statements::of(own)),
        );
        Operators::first_among(statements.iter())
    }

    /// Takes a statement as a definition if it is one. A later definition replaces an earlier one.
    pub fn learn(&mut self, statement: &Statement) -> Option<()> {
        let left = tidied(&statement.sides[0]);
        let name = pattern!(format!("^{OPERATOR}"))
            .find(&left)
            .filter(|_| !statement.is_approximate())?;
        let rest = left[name.end()..].trim();
        let at = Point::of(
            &point_pattern()
                .captures(rest)
                .filter(|found| found[0].len() == rest.len())?,
        )?;
        let formula = self.written_out(&statement.sides[1]);
        let own = Operator {
            name: bare(name.as_str()),
            at,
            formula,
        };
        // With an operator left on its right side, it is a scheme.
        (point_pattern().find_iter(&own.formula).count() > 1
            && !pattern!(r"\\delta\s*[_^]").is_match(&own.formula)
            && own.on(&own.at).is_some())
        .then_some(())?;
        self.0.push(own);
        Some(())
    }

    pub fn stand_in(&self, text: &str) -> bool {
        !self.0.is_empty() && self.with_last_applied(&tidied(text)).is_some()
    }

    /// A formula with each operator applied, from the innermost outwards.
    pub fn written_out(&self, text: &str) -> String {
        let mut own = tidied(text);
        while let Some(next) = self
            .with_last_applied(&own)
            .filter(|next| next.len() < MOST_TEXT)
        {
            own = next;
        }
        own
    }

    fn with_last_applied(&self, text: &str) -> Option<String> {
        let known = |found: regex_lite::Match| {
            Some((
                self.0
                    .iter()
                    .rfind(|own| own.name == bare(found.as_str()))?,
                found.range(),
            ))
        };
        let (operator, range) = pattern!(OPERATOR)
            .find_iter(text)
            .filter_map(known)
            .last()?;
        let rest = text[range.end..].trim_start();
        let (operand, after) = tex::bracketed(rest, '(').or_else(|| {
            let value = point_pattern()
                .find(rest)
                .filter(|found| found.start() == 0)?;
            Some(rest.split_at(value.end()))
        })?;
        // It passes through a sum of values, and not through a product or a power of them.
        let marked = point_pattern().replace_all(operand, "@");
        let is_linear = !pattern!(r"@[\s()]*[@^]").is_match(&marked) && marked.contains('@');
        let applied = with_values(operand, |point| operator.on(point)).filter(|_| is_linear)?;
        Some(format!("{} ({applied}){after}", &text[..range.start]))
    }
}
