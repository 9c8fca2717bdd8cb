//! Habits of print that the language of formulas leaves to the reader, written out.

mod commands;
mod derivatives;
pub(crate) mod dots;
mod nodes;

pub(crate) use derivatives::{Caputo, caputo, with_caputo, with_one_order};

use crate::marked::{ACCENTS, Marked, replaced};
use crate::tex::{self, ARGUMENT, pattern};
use regex_lite::Captures;
use spline_symbolic::algebra::{Value, evaluate};
use spline_symbolic::syntax::{Expr, Reader, Style, Text};

/// A formula as it is given to the engine.
#[derive(Clone, Default)]
pub(crate) struct Spelled {
    pub text: String,
    /// What was supplied that the print leaves open.
    pub assumptions: Vec<String>,
    /// Whether a bracket was moved or left out, so that it may not be what was meant.
    pub is_mended: bool,
    /// Whether it prints `f` as a function of the solution.
    pub has_right_side: bool,
    /// Whether what it claims is only the reader's guess.
    pub is_guess: bool,
    /// What of the print it does not hold.
    pub left_out: Option<&'static str>,
    /// Whether a node was supplied, which the text may mean otherwise.
    pub is_placed: bool,
    /// Whether it is a composite rule, written out for one number of cells.
    pub is_one_case: bool,
    /// The definitions of its stages.
    pub stages: Vec<String>,
    /// The passages whose definitions it holds.
    pub uses: Vec<usize>,
}

/// In TeX, letters side by side are a product, outside a command, a subscript or a differential.
fn spaced(text: &str) -> String {
    let runs = pattern!(format!(
        r"\\(?:text|math|operatorname)\w*\s*{ARGUMENT}|\\[A-Za-z]+|[_^]\{{\(?[a-z]+\)?\}}|\bd[a-z]\b|([A-Za-z]{{2,3}})\b|([A-Za-z]{{2,3}})_"
    ));
    let apart = |found: &Captures| match found.get(1).or(found.get(2)) {
        Some(run) => {
            Vec::from_iter(run.as_str().chars().map(String::from)).join(" ")
                + &found[0][run.len()..]
        }
        None => found[0].to_owned(),
    };
    // One character ends a subscript or a number. Two of `xt` may have been meant as one subscript.
    let joint = pattern!(format!(
        r"_\{{[^{{}}]*\}}|_[xt]{{2,}}|\d[eE][-+]?\d|([_^][A-Za-z]|\d)([A-Za-z])"
    ));
    let parted = |found: &Captures| {
        found.get(1).map_or(found[0].to_owned(), |first| {
            format!("{} {}", first.as_str(), &found[2])
        })
    };
    runs.replace_all(&joint.replace_all(text, parted), apart)
        .into()
}

/// Without the fonts, spare braces and run-on function names that change no meaning.
pub(crate) fn tidied(text: &str) -> String {
    let text =
        pattern!(r"\\(?:mathbf|boldsymbol|bm|vec|bf)\s*\{\s*([A-Za-z])\s*\}|\\vec\s+([uvyfUYF])\b")
            .replace_all(text, " $1$2");
    let text = without_spare_braces(&text.replace(r"\Delta{}", r"\Delta "));
    let text = pattern!(r"(^|[^\\a-zA-Z])(sinh?|cosh?|tanh?|exp|ln)").replace_all(&text, r"$1\$2 ");
    let text =
        pattern!(r"\\(?:text|mathrm|operatorname)\s*\{\s*([de])\s*\}").replace_all(&text, " $1");
    let text = pattern!(r"([A-Za-z}'])\s*\\left\s*\(").replace_all(&text, |found: &Captures| {
        format!(
            "{}{}(",
            &found[1],
            if found[0].contains(' ') && &found[1] == "}" {
                " "
            } else {
                ""
            }
        )
    });
    let text = pattern!(r"(\\partial(?:\^\d|\^\{\d\})?)\s*\{([a-zA-Z](?:\^\d)?)\}")
        .replace_all(&text, "$1 $2")
        .replace("{}", " ");
    let text = pattern!(r"\{([-+])\}([^_^]|$)").replace_all(&text, "$1$2");
    let text = pattern!(r"\\delta\s*([xyzt])\b").replace_all(&text, r"\Delta $1");
    let text = pattern!(r"\\Delta\s*([,})^]|$)").replace_all(&text, "h$1");
    let text = pattern!(r"\\left\s*\[([^\[\]]*)\\right\s*\]\s*_").replace_all(&text, "($1)_");
    let text = pattern!(r"\\(hdots|dots[bcm])\b").replace_all(&text, r"\ldots");
    let text = pattern!(r"\\mathcal\s+([A-Z])").replace_all(&text, r"\mathcal{$1} ");
    let text = pattern!(r"\{\\bf\s+([uvyfUYF])\}").replace_all(&text, " $1");
    let text = pattern!(r"([A-Za-z])(d[txy])\b").replace_all(&text, |found: &Captures| {
        let is_command = text[..found.get(0).map_or(0, |own| own.start())]
            .trim_end_matches(char::is_alphabetic)
            .ends_with('\\');
        if is_command {
            found[0].to_owned()
        } else {
            format!("{} {}", &found[1], &found[2])
        }
    });
    let text = pattern!(r"(\\sum_\{[^{}]*\}\^\{)\s*[a-z]\s*=").replace_all(&text, "$1");
    let text = pattern!(r"(^|[^A-Za-z\\])d\s*\{([xyzts])\}").replace_all(&text, "$1 d$2");
    let text = pattern!(r"\{\\mathcal\{O\}\s*\}\s*\(").replace_all(&text, "O(");
    let text = pattern!(r"(\bO\}?\s*\([^()+,^]*)\)\s*(\^\{?\d\}?)").replace_all(&text, "$1$2)");
    let text = pattern!(r"\bO\}?\s*\([^()]*,[^()]*\)")
        .replace_all(&text, |found: &Captures| found[0].replace(',', " +"));
    let primes = |found: &Captures| "'".repeat(found[0].matches(['\'', 'p']).count());
    let text = pattern!(r"\^\{(\s*(\\prime|'))+\s*\}|\^\\prime").replace_all(&text, primes);
    // In print, a square bracket is no index.
    let text = pattern!(r"([A-Za-eg-z])(\\left)?\[").replace_all(&text, |found: &Captures| {
        let start = found.get(0).map_or(0, |own| own.end());
        if pattern!(r"\\(left|sqrt|[bB]igg?l?)\[$")
            .is_match(&text[text.floor_char_boundary(start.saturating_sub(7))..start])
            && found.get(2).is_none()
        {
            found[0].to_owned()
        } else {
            format!("{} [", &found[1])
        }
    });
    let text = spaced(&text);
    tex::squeezed(&pattern!(r"\\(left|right|[bB]igg?[lr]?)\s*([()\[\]])").replace_all(&text, "$2"))
}

/// `f(t_n, U^n)` as `f^n`: the right side of an equation, at one value of its solution.
fn right_sides(text: &str) -> String {
    let value = pattern!(format!(
        r"^[uvwyxUYX]\s*(?:([_^])\s*({ARGUMENT})|\(([^()]*)\))$"
    ));
    let index = |text: &str| text.replace(['{', '}', ' '], "");
    let (mut out, mut rest) = (String::new(), text);
    while let Some(call) = pattern!(r"(^|[^A-Za-z\\]|\b[hk])f\s*[(\[]").find(rest) {
        let (before, from) = rest.split_at(call.end() - 1);
        let inner = tex::bracketed(from, '(').or(tex::bracketed(from, '['));
        let short = inner.and_then(|(inner, after)| {
            let arguments = tex::listed(inner);
            let (own, time) = match &arguments[..] {
                [own] if !own.trim().starts_with(['x', 'X']) => (own, None),
                [time, own] => (own, Some(index(time))),
                _ => return None,
            };
            if let (Some(time), true) = (
                time.as_ref().filter(|time| *time == "t"),
                ["u", "y"].contains(&own.trim()),
            ) {
                return Some((format!("({time})"), after));
            }
            let found = value.captures(own.trim())?;
            let (marks, fits) = match found.get(3) {
                Some(at) => (
                    format!("({})", at.as_str()),
                    time.is_none_or(|time| time == index(at.as_str())),
                ),
                None => (
                    format!("{}{}", &found[1], &found[2]),
                    time.is_none_or(|time| time.get(2..) == Some(&index(&found[2]))),
                ),
            };
            // `f(x_i, y_j)` is a value in the plane, unless `y` is differenced.
            (fits && text.matches(own.trim().chars().next()?).count() > text.matches("f(").count())
                .then_some((marks, after))
        });
        out += before.trim_end();
        (out, rest) = match short {
            Some((marks, after)) => (out + &marks, after),
            None => (out + &from[..1], &from[1..]),
        };
    }
    out + rest
}

/// `u^{(n+1)}` as `u^{n+1}`, and `t^{(1)}` as `t_1`. A derivative would have a node after it.
fn levels_without_brackets(text: &str) -> String {
    let text = pattern!(r"\bt\^\{\(([^(){}]*)\)\}").replace_all(text, "t_{$1}");
    let level = pattern!(r"\^\{\(([nk](?:\s*[-+]\s*\d)?)\)\}(\s*[(_]|)");
    let is_derivative = level.captures_iter(&text).any(|found| !found[2].is_empty());
    if is_derivative {
        text.into()
    } else {
        level.replace_all(&text, "^{$1}").into()
    }
}

/// `F (u_{i+1} - u_i)` as a product, although `F` is often a function.
fn factors_apart(text: &str) -> String {
    let factor = pattern!(r"\b([FGS])\((\s*(?:1\s*[-+]|[uvwU][_^][^(),]*[-+]\s*\d*\s*[uvwU][_^]))");
    factor.replace_all(text, "$1 ($2").into()
}

/// `t^n` as `t_n`; and `U^{n+1}` as `U_{n+1}`, where time is the only axis.
pub(crate) fn levels_as_nodes(text: &str) -> String {
    let all = Marked::all(text);
    let has_node = |own: &Marked| {
        let counts_space = |node: &str| {
            own.level().is_some()
                || node.starts_with(['i', 'j'])
                || (node.len() == 1
                    && "uvwyU".contains(&own.letter)
                    && !text.contains(&format!("^{{{node}")))
        };
        own.letter != "t" && own.node.is_some_and(counts_space)
    };
    let has_nodes = all
        .iter()
        .any(|own| has_node(own) || (own.is_derived && text[own.range.clone()].contains('x')));
    replaced(text, |own| {
        let level = own
            .level()
            .filter(|level| own.node.is_none() && level.starts_with(['n', 'k', 'm']))?;
        let head = text[own.range.clone()].split('^').next()?;
        (own.letter == "t" || (!has_nodes && "uvwyfUYF".contains(&own.letter)))
            .then(|| format!("{head}_{{{level}}}"))
    })
}

/// Without braces that only group a letter or a differential.
fn without_spare_braces(text: &str) -> String {
    let group = pattern!(format!(
        r"(\\[A-Za-z]+|\S|^)\s*\{{\s*(\\(?:partial(?:\^\d)?|Delta)\s*[a-z]|(?:{ACCENTS}\s*)?[A-Za-z]|{ACCENTS}\{{\w\}})\s*\}}([_^']?)"
    ));
    let bare = |found: &Captures| {
        let is_marked = !found[3].is_empty() && found[1] != *"}";
        let is_argument = pattern!(r"^[_^}]$").is_match(&found[1])
            || (found[1].starts_with('\\') && Marked::whole(&found[1]).is_none());
        match !is_argument
            && (is_marked || found[2].starts_with(r"\partial") || found[2].starts_with(r"\Delta"))
        {
            true => format!("{} {}{}", &found[1], &found[2], &found[3]),
            false => found[0].to_owned(),
        }
    };
    (0..3).fold(text.to_owned(), |text, _| {
        group.replace_all(&text, bare).into()
    })
}

/// Tidied, with each derivative a letter with its marks, and with a guess for each command that is not defined.
pub(crate) fn plainly(text: &str) -> String {
    let text = pattern!(r"\\Delta_(?:\{([xyzt])\}|([xyzt])\b)").replace_all(text, r"\Delta $1$2");
    let text = pattern!(r"_\{([a-z]) ([a-z])(?: ([a-z]))?(?: ([a-z]))?\}")
        .replace_all(&text, "_{$1$2$3$4}");
    tex::squeezed(&derivatives::as_subscripts(&tidied(
        &commands::guessed(&text).0,
    )))
}

/// A sentence on each such guess.
pub(crate) fn guesses(text: &str) -> Vec<String> {
    commands::guessed(text).1
}

/// A formula with no point values, as the engine reads it.
pub(crate) fn expression(text: &str) -> Option<Expr> {
    Reader::plain().expression(&Text::new(text)).ok()
}

pub(crate) fn exact_value(text: &str) -> Option<Value> {
    evaluate(&expression(text)?, &()).ok()
}

/// An index in its shortest form.
pub(crate) fn simplified(index: &str) -> Option<String> {
    Some(exact_value(index)?.print(Style::Ascii))
}

/// `f(x_i, t_k)` as `f_i^k`, and `f_{ij}` as `f_{i,j}`, beside values that are written so.
fn like_the_others(text: &str) -> String {
    let has_shift = pattern!(r"_\{[^{}]*,|_\{\s*i\s*([-+]\s*\d\s*j|j\s*[-+])").is_match(text);
    let text = match has_shift {
        true => pattern!(r"_\{\s*(i\s*(?:[-+]\s*\d)?)\s*j").replace_all(text, "_{$1,j"),
        false => text.into(),
    };
    let call = pattern!(format!(
        r"([A-Za-z])\(x_({ARGUMENT}),\s*t[_^]({ARGUMENT})\)"
    ));
    match pattern!(format!(r"[A-Za-z](_{ARGUMENT}\^|\^{ARGUMENT}_)")).is_match(&text) {
        true => call.replace_all(&text, "${1}_$2^$3").into(),
        false => text.into(),
    }
}

/// With `u(x_{i-1,t_k})` closed in its place, and without a bracket that closes nothing.
fn bracketed(text: &str) -> String {
    let text = pattern!(format!(r"\(x_\{{([^{{}},]*),\s*(t_{ARGUMENT})\}}\)"))
        .replace_all(text, "(x_{$1},$2)");
    let mut open = 0_usize;
    let is_kept = |c: &char| {
        let is_spare = *c == ')' && open == 0;
        open = (open + usize::from(*c == '(')).saturating_sub(usize::from(*c == ')'));
        !is_spare
    };
    text.chars().filter(is_kept).collect()
}

/// `\int_a^b` from the first node to the last, beside a sum over the nodes.
fn over_the_nodes(text: &str) -> Option<String> {
    let count = pattern!(r"\\sum_\{[^{}]*\}\^\{?([nN])\b").captures(text)?[1].to_owned();
    let ends = pattern!(r"\\int_\{?a\}?\^\{?b\}?").find(text)?;
    let text = text.replace(ends.as_str(), &format!(r"\int_{{x_0}}^{{x_{count}}}"));
    Some(
        text.replace("(a)", "(x_0)")
            .replace("(b)", &format!("(x_{count})")),
    )
}

impl Spelled {
    /// With a node for what is printed with none, in each way that may be meant.
    pub fn placed(&self) -> Vec<Spelled> {
        let placed = |(position, text)| {
            let mut own = Spelled {
                text,
                is_placed: true,
                ..self.clone()
            };
            own.assumptions.push(match position {
                0 => "What is printed with no node is taken at the one that the others are counted from.".into(),
                _ => "What is printed with no node is taken at the one that is shown.".into(),
            });
            own
        };
        nodes::supplied(&self.text)
            .into_iter()
            .enumerate()
            .map(placed)
            .collect()
    }

    pub fn is_composite(&self) -> bool {
        self.text.contains(r"\int") && (self.text.contains(r"\sum") || self.is_one_case)
    }

    pub fn may_accuse(&self) -> bool {
        !self.is_guess
    }

    pub fn of(left: &str, sign: &str, right: &str) -> Spelled {
        let printed = format!("{} {sign} {}", plainly(left), plainly(right));
        // The method of lines writes `u_j(t)`.
        let printed = pattern!(r"(_(?:\{\s*[ijklm][^{}]*\}|[ijklm])(?:\^\{\\prime\}|'*))\s*\(t\)")
            .replace_all(&printed, "$1");
        let laplacian = pattern!(
            r"^(?:\\nabla\^\{?2\}?|\\Delta)\s*([uUvT]|\\phi|\\psi)(_\{\s*i\s*,?\s*j\s*\}|\([^()]*,[^()]*\)|)\s*(=|\\approx)(.*(?:_\{[^{}]*,|y\s*\+))"
        );
        let printed = laplacian.replace(&printed, "${1}_{xx}$2 + ${1}_{yy}$2 $3$4");
        let mut assumptions = Vec::new();
        let mut text = bracketed(&printed);
        let is_mended = text != printed;
        assumptions
            .extend(is_mended.then(|| "A bracket is misplaced in print, and was mended.".into()));
        if let Some(own) = over_the_nodes(&text) {
            text = own;
            assumptions.push("a and b are the first node and the last.".into());
        }
        let text = like_the_others(&factors_apart(&levels_without_brackets(&text)));
        let short = right_sides(&text);
        let has_right_side = short.replace(' ', "") != text.replace(' ', "");
        Spelled {
            text: levels_as_nodes(&short),
            assumptions,
            is_mended,
            has_right_side,
            ..Spelled::default()
        }
    }
}
