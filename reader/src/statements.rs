//! The separate equations of a display, each as the TeX of its sides.

use crate::tex::{self, ARGUMENT, Token, pattern};

/// `a = b = c`.
#[derive(Clone, Debug)]
pub(crate) struct Statement {
    pub sides: Vec<String>,
    /// The position of the first side that a sign of approximation leads to.
    pub near_side: Option<usize>,
}

/// `factor \begin{cases} value & condition \\ ... \end{cases}`.
pub(crate) struct Cases {
    pub factor: String,
    pub rows: Vec<Case>,
}

pub(crate) struct Case {
    pub value: String,
    pub condition: String,
}

const EQUAL: &[&str] = &["=", r"\equiv", "≡", r"\triangleq"];
const NEAR: &[&str] = &[r"\approx", r"\simeq", r"\cong", "≈", "≃", r"\doteq"];
const UNEQUAL: &[&str] = &[
    "<",
    ">",
    "≤",
    "≥",
    "∈",
    r"\le",
    r"\leq",
    r"\ge",
    r"\geq",
    r"\leqslant",
    r"\geqslant",
    r"\ll",
    r"\gg",
    r"\in",
    r"\ne",
    r"\neq",
    r"\to",
    r"\rightarrow",
    r"\forall",
    r"\lt",
    r"\gt",
    r"\sim",
];
/// What ends a formula.
const STOPS: &[&str] = &[
    ",",
    ";",
    ":",
    "，",
    r"\implies",
    r"\Rightarrow",
    r"\Longrightarrow",
    r"\iff",
    r"\Leftrightarrow",
    r"\Longleftrightarrow",
    r"\therefore",
];
/// What may end a formula, or only lay it out.
const GAPS: &[&str] = &[r"\\", "&", r"\quad", r"\qquad", r"\cr"];

fn has(text: &str, signs: &[&[&str]]) -> bool {
    tex::tokens(text)
        .any(|token| token.is_outside() && signs.iter().any(|list| list.contains(&token.text)))
}

fn is_relation(text: &str) -> bool {
    has(text, &[EQUAL, NEAR, UNEQUAL])
}

fn starts_with_equality(text: &str) -> bool {
    [EQUAL, NEAR].concat().contains(&tex::first(text))
}

fn is_unfinished(text: &str) -> bool {
    let last = tex::tokens(text).last().map_or("", |token| token.text);
    let is_open = tex::tokens(&format!("{text} "))
        .last()
        .is_some_and(|token| !token.is_outside());
    is_open || starts_with_equality(last) || ["+", "-", r"\times", r"\cdot"].contains(&last)
}

/// The display without what only lays it out.
fn plain(display: &str) -> String {
    let display = &display.replace("...", r"\ldots ");
    let spacing = pattern!(
        r"\\\\(\s*\[[\d. -]+\w\w\])?|\\[,;:! ]|~|\\(nonumber|notag|displaystyle|textstyle|limits|square|qed|allowdisplaybreaks)\b|\\(begin|end)\{(aligned|split|gathered|subequations|equation|align|eqnarray)\*?\}|\\h?phantom\{[^{}]*\}|^\s*\{\}"
    );
    let text = spacing.replace_all(display, |found: &regex_lite::Captures| {
        if found[0].starts_with(r"\\") {
            r" \\ "
        } else {
            " "
        }
    });
    let braced = pattern!(format!(
        r"\\(?:under|over)brace\s*({ARGUMENT})\s*[_^]\s*{ARGUMENT}|\\(?:overset|stackrel)\s*{ARGUMENT}\s*\{{(=)\}}"
    ));
    let text = braced.replace_all(&text, "$1$2");
    let text = pattern!(r"\\\\\s*&?\s*&?\s*\\times|\\times\s*\\\\").replace_all(&text, " ");
    let text = pattern!(r"\\hspace\*?\{[^{}]*\}").replace_all(&text, r"\quad ");
    let text = pattern!(r"\\(?:text|textrm|mbox|textit|hbox|intertext)\s*\{(?:[^{}]*[ :.,-][^{}]*|and|or|if|for|with|where|when|on|in|at|otherwise)\}").replace_all(&text, " , ");
    let text = pattern!(r"(?s)\\left\s*\\(?:\{|lbrace)\s*\{?\s*\\begin\{(?:array|matrix)\}(?:\{[lcr@{} ]*\})?(.*?)\\end\{(?:array|matrix)\}\s*\}?\s*\\right\s*\.").replace_all(&text, r"\begin{cases}$1\end{cases}");
    let text = pattern!(r"(?s)^\s*\\left\s*\\\{(.*)\\right\s*\.").replace(&text, "$1");
    let text = pattern!(
        r"(?s)^\s*\\begin\{(?:d?cases\}|array\}\s*\{[lcr@{} ]*\})(.*)\\end\{(?:d?cases|array)\}"
    )
    .replace(&text, "$1");
    let text = pattern!(r"\\(left|right)\s*\.|\(\s*(\*|\\ast|\\star|\\dagger| )+\)\s*$")
        .replace_all(&text, " ");
    let text = pattern!(r"\\(Hat|Tilde|Bar|Dot|Ddot|Vec|Check)\b")
        .replace_all(&text, |found: &regex_lite::Captures| {
            found[0].to_lowercase()
        });
    text.replace(":=", "=").replace("=:", "=").replace('−', "-")
}

/// The formulas of a text that holds no stop, in which a gap parts two only if each is whole.
fn joined(text: &str) -> Vec<String> {
    let pieces = tex::split(text, |token| {
        token.groups == 0 && GAPS.contains(&token.text)
    });
    let pieces = Vec::from_iter(
        pieces
            .into_iter()
            .map(str::trim)
            .filter(|piece| !piece.is_empty()),
    );
    let mut formulas: Vec<String> = Vec::new();
    for (position, piece) in pieces.iter().enumerate() {
        let leads_on = pieces
            .get(position + 1)
            .is_some_and(|next| starts_with_equality(next));
        let is_remark = !is_relation(piece)
            && pattern!(r"^\(.*(=|<|\\le|\\ge).*\)\.?$|^\\(text|mathrm|mbox)\{[^{}]*\}\.?$")
                .is_match(piece);
        let continues = |before: &&mut String| {
            let is_new =
                is_relation(before) && (is_relation(piece) || leads_on) && !piece.starts_with('+');
            is_unfinished(before) || starts_with_equality(piece) || !is_new
        };
        match formulas.last_mut().filter(continues) {
            _ if is_remark => {}
            Some(before) => {
                // A sign may be repeated after a break.
                let is_repeated =
                    before.ends_with(['+', '-', '=']) && before.ends_with(tex::first(piece));
                *before += &format!(" {}", &piece[usize::from(is_repeated)..]);
            }
            None => formulas.push((*piece).to_owned()),
        }
    }
    formulas
}

/// One text for each choice in `\pm`.
fn signed(text: &str) -> Vec<String> {
    let sign = pattern!(r"\\pm\b|±|\\mp\b|∓");
    let with = |upper: &'static str, lower: &'static str| {
        sign.replace_all(text, |found: &regex_lite::Captures| {
            if matches!(&found[0], r"\pm" | "±") {
                upper
            } else {
                lower
            }
        })
        .replace("{+", "{")
    };
    if sign.is_match(text) {
        vec![with("+", "-"), with("-", "+")]
    } else {
        vec![text.to_owned()]
    }
}

/// `(a, b) = c (1, 2)` as one statement for each entry.
fn entry_by_entry(statement: Statement) -> Vec<Statement> {
    let entries = |side: &str| {
        let plain = side.replace(r"\left", "").replace(r"\right", "");
        let open = tex::tokens(&plain)
            .filter(|token| token.is_outside() && token.text == "(")
            .last()?
            .start;
        let (inner, _) =
            tex::bracketed(&plain[open..], '(').filter(|(_, after)| after.trim().is_empty())?;
        let parts = tex::listed(inner);
        Some((
            plain[..open].trim().to_owned(),
            Vec::from_iter(parts.into_iter().map(|part| part.trim().to_owned())),
        ))
    };
    match (entries(&statement.sides[0]), entries(statement.last())) {
        (Some((before, names)), Some((factor, values)))
            if before.is_empty() && names.len() > 1 && names.len() == values.len() =>
        {
            let scaled = |value: String| {
                if factor.is_empty() {
                    value
                } else {
                    format!(r"({value}) \cdot {factor}")
                }
            };
            let pairs = names.into_iter().zip(values);
            pairs
                .map(|(name, value)| Statement {
                    sides: vec![name, scaled(value)],
                    ..statement
                })
                .collect()
        }
        _ => vec![statement],
    }
}

pub(crate) fn of(display: &str) -> Vec<Statement> {
    // `\pm1` would hide the end of the command from a pattern.
    let text = plain(
        &display
            .replace(r"\pm", r"\pm ")
            .replace(r"\pm atrix", r"\pmatrix")
            .replace(r"\mp", r"\mp "),
    );
    let parts = tex::split(&text, |token| {
        token.is_outside() && STOPS.contains(&token.text)
    });
    let formulas = parts
        .into_iter()
        .flat_map(joined)
        .map(without_bound)
        .flat_map(|formula| signed(&formula));
    let statement = |formula: String| {
        let is_sign = |token: &Token| token.is_outside() && starts_with_equality(token.text);
        let sides = tex::split(formula.trim_end_matches(['.', ' ', '。']), is_sign);
        let is_whole = sides.len() > 1
            && sides.iter().all(|side| !side.trim().is_empty())
            && !has(&formula, &[UNEQUAL]);
        is_whole.then(|| Statement {
            sides: sides.into_iter().map(tex::squeezed).collect(),
            near_side: tex::tokens(&formula)
                .filter(is_sign)
                .position(|sign| NEAR.contains(&sign.text))
                .map(|own| own + 1),
        })
    };
    formulas
        .filter_map(statement)
        .flat_map(entry_by_entry)
        .collect()
}

/// The inequalities of a display, each without the equations that lead up to it. Of several forms, the last.
pub(crate) fn conditions(display: &str) -> Vec<String> {
    let text = plain(display);
    let forms = tex::split(&text, |token| {
        token.is_outside() && token.text.len() > 3 && STOPS.contains(&token.text)
    });
    let parts = tex::split(forms[forms.len() - 1], |token| {
        token.is_outside() && (STOPS.contains(&token.text) || GAPS.contains(&token.text))
    });
    let condition = |part: &str| {
        let sides = tex::split(part, |token| {
            token.is_outside() && EQUAL.contains(&token.text)
        });
        let own = sides
            .into_iter()
            .find(|own| has(own, &[&UNEQUAL[..4], &UNEQUAL[5..11]]))?;
        Some(tex::squeezed(own.trim_end_matches(['.', ' '])))
    };
    parts.into_iter().filter_map(condition).collect()
}

impl Statement {
    /// One side against another, as the engine reads it.
    pub fn equation(&self, left: usize, right: usize) -> String {
        format!("{} {} {}", self.sides[left], self.sign(), self.sides[right])
    }

    pub fn is_approximate(&self) -> bool {
        self.near_side.is_some()
    }

    pub fn sign(&self) -> &'static str {
        if self.is_approximate() {
            r"\approx"
        } else {
            "="
        }
    }

    pub fn last(&self) -> &str {
        &self.sides[self.sides.len() - 1]
    }

    pub fn cases(&self) -> Option<Cases> {
        let found = pattern!(r"(?s)^(.*?)\\begin\{d?cases\}(.*)\\end\{d?cases\}[\s.,]*$")
            .captures(self.last())?;
        let (mut rows, mut value) = (Vec::new(), String::new());
        for row in tex::cells(&found[2]) {
            let row = row.join(" , ");
            let mut parts = tex::split(&row, |token| {
                token.is_outside() && (token.text == "," || GAPS.contains(&token.text))
            })
            .into_iter();
            // A value may take several rows, of which the last has the condition.
            let mut condition = String::new();
            for part in parts.by_ref() {
                if is_relation(part)
                    || pattern!(r"^\s*(\\left)?[\[(]\s*[xt]_[^,]*,\s*[xt]_").is_match(part)
                {
                    condition = part.to_owned();
                    break;
                }
                value += &format!(" {part}");
            }
            parts.for_each(|part| condition += &format!(",{part}"));
            if !condition.is_empty() || value.trim_matches([' ', '.']) == "0" {
                rows.push(Case {
                    value: tex::squeezed(&std::mem::take(&mut value)),
                    condition,
                });
            }
        }
        Some(Cases {
            factor: found[1].trim().to_owned(),
            rows,
        })
    }
}

/// `|g| = a > 1` without what follows its last equation.
fn without_bound(formula: String) -> String {
    let mut signs =
        tex::tokens(&formula).filter(|token| token.is_outside() && is_relation(token.text));
    let is_modulus = pattern!(r"^(\\left)?\|").is_match(&formula)
        && signs.next().is_some_and(|own| own.text == "=");
    let end = signs
        .find(|own| UNEQUAL.contains(&own.text))
        .filter(|_| is_modulus);
    end.map_or(formula.clone(), |own| formula[..own.start].to_owned())
}
