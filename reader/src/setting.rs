//! What a text sets up: the values of its constants, which letter is which derivative, and which cell `h_i` is.

use crate::names::{constants, name, order_of};
use crate::spelling::{expression, tidied};
use crate::survey::Survey;
use crate::tex::{ARGUMENT, pattern};
use spline_symbolic::stencil::Mesh;
use spline_symbolic::syntax::Expr;

/// `name = value`.
#[derive(Clone)]
pub(crate) struct Definition {
    pub name: String,
    /// As it is printed.
    pub text: String,
    pub value: Expr,
    pub formula: usize,
}

/// Definitions that are given together.
pub(crate) struct Group {
    pub definitions: Vec<Definition>,
}

/// A letter that stands for a derivative of another, from one formula on.
pub(crate) struct Letter {
    pub formula: usize,
    name: String,
    pub derivative: u32,
}

pub(crate) struct Setting {
    pub groups: Vec<Group>,
    letters: Vec<Letter>,
    /// What each formula makes of `h_i`, if it defines that.
    meshes: Vec<Option<Mesh>>,
    /// Whether the text makes `M` a multiple of the second derivative.
    pub redefines_moments: bool,
    /// The first formula that makes `M` minus the second derivative.
    pub negates_moments: Option<usize>,
}

/// The letter that two sides make a derivative: `M_i = S''(x_i)`, or `y' = f(x, y)`.
fn letter(one: &str, other: &str) -> Option<(String, u32)> {
    const BOLD: &str = r"(?:\\(?:mathbf|boldsymbol|bm|vec)\s*)?\{?";
    let plain = pattern!(format!(
        r"^{BOLD}([A-Za-z])\}}?\s*(?:_\s*{ARGUMENT}|(?:\\left)?[(\[](?:[^()]|\([^()]*\))*[)\]])$"
    ))
    .captures(one)?;
    const MARKS: &str = r"(?:['′″]+|\^\{(?:\s|\\prime|'|\(\d\)|\(?iv\)?)+\}|\^\\prime)";
    let derived = pattern!(format!(
        r"^(?:{BOLD}[A-Za-z]\}}?(?:_{ARGUMENT})?{MARKS}(?:_{ARGUMENT})?|\\d?dot\s*{ARGUMENT}|\\d?frac\{{\s*(?:\\(?:text|mathrm)\{{d\}}|d)[^{{}}]*(?:\{{[^{{}}]*\}}[^{{}}]*)*\}}{ARGUMENT})\s*(?:\([^()]*\))?$"
    ));
    (derived.is_match(other) && !other.starts_with(&plain[1]))
        .then(|| (plain[1].to_owned(), order_of(other)))
}

/// The meaning of `h_i = x_{i+1} - x_i`, or of the same one cell back.
fn mesh(sides: &[String]) -> Option<Mesh> {
    let text = sides.join("=").replace(['{', '}', ' '], "");
    let found = pattern!(r"^h_([a-z])=[xt]_[a-z](\+1)?-[xt]_[a-z](-1)?$").captures(&text)?;
    Some(found.get(2).map_or(Mesh::Backward, |_| Mesh::Forward))
}

fn scales_moment(sides: &[String]) -> bool {
    pattern!(r"^M_\S+$").is_match(&sides[0])
        && pattern!(r"frac.*''|''.*/|\d\s*\w''").is_match(&sides[1])
}

fn negates_moment(sides: &[String]) -> bool {
    let found = sides[1]
        .strip_prefix('-')
        .and_then(|rest| letter(&sides[0], rest.trim()));
    found.is_some_and(|(name, _)| name == "M")
}

impl Setting {
    pub fn of(survey: &Survey) -> Setting {
        let (mut groups, mut letters): (Vec<Group>, _) = (Vec::new(), Vec::new());
        for (position, formula) in survey.formulas.iter().enumerate() {
            let sides = &formula.statement.sides;
            let found = letter(&sides[0], &sides[1]).or_else(|| letter(&sides[1], &sides[0]));
            letters.extend(found.map(|(name, derivative)| Letter {
                formula: position,
                name,
                derivative,
            }));
            let value = &tidied(formula.statement.last());
            let Some(parsed) = name(&sides[0]).and_then(|_| expression(value)) else {
                continue;
            };
            for side in &sides[..sides.len() - 1] {
                let Some(name) = name(side).filter(|name| {
                    constants(side).contains(name) && !parsed.names().contains(name)
                }) else {
                    continue;
                };
                let own = Definition {
                    name,
                    text: format!("{side} = {value}"),
                    value: parsed.clone(),
                    formula: position,
                };
                match groups.last_mut().filter(|group| group.takes(&own, survey)) {
                    Some(group) => group.definitions.push(own),
                    None => groups.push(Group {
                        definitions: vec![own],
                    }),
                }
            }
        }
        let sides = || survey.formulas.iter().map(|own| &own.statement.sides[..]);
        Setting {
            groups,
            letters,
            meshes: sides().map(mesh).collect(),
            redefines_moments: sides().any(scales_moment),
            negates_moments: sides().position(negates_moment),
        }
    }

    /// What `h_i` was last said to be, up to just after a formula.
    pub fn mesh(&self, formula: usize) -> Option<Mesh> {
        self.meshes
            .iter()
            .take(formula + 3)
            .rev()
            .find_map(|own| *own)
    }

    pub fn definitions(&self) -> impl DoubleEndedIterator<Item = &Definition> + Clone {
        self.groups.iter().flat_map(|group| &group.definitions)
    }

    /// Where a letter was last said to be a derivative; or first, if that comes just after.
    pub fn letter(&self, letter: &str, formula: usize) -> Option<&Letter> {
        let own = || self.letters.iter().filter(|own| own.name == letter);
        own()
            .rfind(|own| own.formula <= formula)
            .or_else(|| own().find(|own| own.formula <= formula + 6))
    }

    pub fn defines(&self, formula: usize) -> bool {
        self.definitions().any(|own| own.formula == formula)
    }

    /// The definition of a name that holds at a formula.
    pub fn latest(&self, name: &str, formula: usize) -> Option<&Definition> {
        self.definitions()
            .rfind(|own| own.name == name && own.formula <= formula)
    }
}

impl Group {
    fn takes(&self, next: &Definition, survey: &Survey) -> bool {
        let [last, own] =
            [self.last_formula(), next.formula].map(|position| &survey.formulas[position]);
        let is_next_sentence =
            last.sentence.is_some() && own.sentence.is_some() && last.sentence != own.sentence;
        own.passage <= last.passage + 1 && !is_next_sentence && self.get(&next.name).is_none()
    }

    pub fn get(&self, name: &str) -> Option<&Definition> {
        self.definitions.iter().find(|own| own.name == name)
    }

    /// The formula with which it starts.
    pub fn formula(&self) -> usize {
        self.definitions[0].formula
    }

    pub fn last_formula(&self) -> usize {
        self.definitions[self.definitions.len() - 1].formula
    }
}
