//! Other ways in which two sides may make a formula, where the print leaves something to the reader.

use super::Context;
use crate::marked::{Marked, with_letter};
use crate::operators::Operators;
use crate::prose::Topic;
use crate::spelling::dots::OneCase;
use crate::spelling::{Spelled, dots, plainly, with_one_order};
use crate::tex::{ARGUMENT, pattern};

/// `f(x) = f(c) + (x - c) f'(c) + ...` with a step for `x - c`.
fn with_step(left: &str, right: &str) -> Option<[String; 2]> {
    let own = Marked::whole(left)?;
    let variable = own.arguments?.trim();
    let is_expansion = pattern!(r"'|\\prime|\^\{\(").is_match(right) && variable.len() == 1;
    let gap = pattern!(format!(r"\(\s*([xt])\s*-\s*([a-z](?:_{ARGUMENT})?)\s*\)"))
        .captures(right)
        .filter(|gap| is_expansion && &gap[1] == variable)?;
    let centre = &gap[2];
    let right =
        pattern!(format!(r"\(\s*[xt]\s*-\s*[a-z](?:_{ARGUMENT})?\s*\)")).replace_all(right, " h ");
    let right = right.replace("O h ", "O(h)");
    Some([format!("{}({centre} + h)", &left[own.range]), right])
}

/// `h (f_0 + f_1)/2` as the integral between its outermost nodes.
fn integral_of(rule: &str) -> Option<String> {
    let values = Vec::from_iter(
        Marked::all(rule)
            .into_iter()
            .filter(|own| ["f", "y", "g"].contains(&own.letter.as_str())),
    );
    // With no length in it, it is a mean.
    let letter = &values
        .first()
        .filter(|_| pattern!(r"\bh(\b|\d)|\\Delta|x_\S+\s*-\s*x_|\bb\s*-\s*a\b").is_match(rule))?
        .letter;
    if pattern!(r"\bb\s*-\s*a\b|\(\s*[ab]\s*\)").is_match(rule) {
        return Some(format!(r"\int_a^b {letter}(x) dx"));
    } else if let Some(count) =
        pattern!(r"\\sum_\{[^{}]*\}\^\{?([nNmM])|dots.*_\{?([nNmM])").captures(rule)
    {
        return Some(format!(
            r"\int_{{x_0}}^{{x_{}}} {letter}(x) dx",
            count.get(1).or(count.get(2))?.as_str()
        ));
    }
    let node = |own: &Marked| {
        let of_argument = || Marked::whole(own.arguments?.trim())?.node;
        own.node.or_else(of_argument).map(str::to_owned)
    };
    let mut nodes = values.iter().map(node).collect::<Option<Vec<_>>>()?;
    let offset = |node: &String| {
        let counted = ["i", "j", "k", "n"]
            .into_iter()
            .fold(node.clone(), |text, index| with_letter(&text, index, "0"));
        crate::spelling::simplified(&format!("({counted})*12"))?
            .parse::<i64>()
            .ok()
    };
    nodes.sort_by_key(offset);
    let [first, .., last] = &nodes[..] else {
        return None;
    };
    (first != last).then(|| format!(r"\int_{{x_{{{first}}}}}^{{x_{{{last}}}}} {letter}(x) dx"))
}

/// The piece of a spline in its values and moments, as a formula for a point of its cell.
fn in_cell(left: &str, right: &str) -> Option<[String; 2]> {
    Marked::whole(left)
        .filter(|own| own.arguments.is_some_and(|own| own.trim() == "x") && own.node.is_some())?;
    let knots = pattern!(r"\bx\s*-\s*([xt])_\{?\s*([ijk])\s*(-\s*1)?\s*\}?").captures(right)?;
    // With its left knot at 0, a sum of places would pass for their difference.
    if pattern!(format!(r"\b[xt](_{ARGUMENT})?\s*\+\s*[xt](_|\b)")).is_match(right) {
        return None;
    }
    let values = Vec::from_iter(
        Marked::all(right)
            .into_iter()
            .filter(|own| own.is_shifted()),
    );
    let letter = &values
        .iter()
        .find(|own| "yfuS".contains(&own.letter))
        .or(values.first())?
        .letter;
    let index = format!(
        "{}{}",
        &knots[2],
        if knots.get(3).is_some() { " - 1" } else { "" }
    );
    let right = pattern!(format!(r"\bh_{ARGUMENT}")).replace_all(right, "h");
    let knot = |found: &regex_lite::Captures| {
        crate::spelling::simplified(&format!("{} - ({index})", &found[1]))
            .map_or(found[0].to_owned(), |own| format!(" (({own}) h)"))
    };
    let right = pattern!(format!(r"\b[xt]_({ARGUMENT})")).replace_all(&right, knot);
    let marks = "'".repeat(crate::names::order_of(left) as usize);
    Some([
        format!("{letter}{marks}_{{{index} + s}}"),
        with_letter(&right, "x", "s h"),
    ])
}

/// With the operators that the text uses and does not define, in each of their usual meanings.
fn with_usual_operators(left: &str, sign: &str, right: &str) -> Vec<Spelled> {
    if !pattern!(r"\\[dD]elta\s*[_^]|\bD_").is_match(&format!("{left} {right}")) {
        return Vec::new();
    }
    let spelled = |is_divided: bool| {
        let usual = Operators::usual(&format!("{left} {right}"), is_divided);
        (usual.stand_in(left) || usual.stand_in(right)).then_some(())?;
        let mut own = Spelled::of(&usual.written_out(left), sign, &usual.written_out(right));
        own.assumptions.push("The text does not define its difference operators, which are written out in a usual meaning.".into());
        Some(Spelled {
            is_guess: true,
            ..own
        })
    };
    let mut all = Vec::from_iter([false, true].into_iter().filter_map(spelled));
    all.dedup_by(|own, other| own.text == other.text);
    all
}

/// A step of a method for `x' = f(t, x)`, in which `x` is no place.
fn with_x_as_unknown(left: &str, sign: &str, right: &str) -> Option<Spelled> {
    let text = format!("{left} {right}");
    let letters = Marked::all(&text);
    let is_step = pattern!(r"^\s*x_\{[^{}]*\+").is_match(left)
        && pattern!(r"\bh\b|\\Delta t").is_match(&text)
        && letters.iter().any(|own| own.letter == "f")
        && letters
            .iter()
            .all(|own| !own.is_derived && ["x", "f", "t", "h"].contains(&own.letter.as_str()));
    is_step.then_some(())?;
    let [left, right] = [left, right].map(|side| pattern!(r"\bx_").replace_all(side, "y_"));
    let mut own = Spelled::of(&left, sign, &right);
    own.assumptions
        .push("The unknown $x$ is written $y$.".into());
    Some(own)
}

impl Context<'_> {
    /// The other spellings of two sides, each with what it assumes.
    pub(super) fn respellings(
        &self,
        left: &str,
        sign: &str,
        right: &str,
        position: usize,
    ) -> Vec<Spelled> {
        let mut all = Vec::from_iter(self.unabbreviated(left, sign, right, position));
        all.extend(with_usual_operators(left, sign, right));
        let (mut left, mut right, mut readings) = (plainly(left), plainly(right), Vec::new());
        let is_slope = self
            .setting
            .letter("f", position)
            .is_some_and(|own| own.derivative == 1);
        all.extend(with_x_as_unknown(&left, sign, &right).map(|own| Spelled {
            is_guess: !is_slope,
            ..own
        }));
        let mended = with_one_order(&left)
            .map(|own| own.map(|left| Spelled::of(&left, sign, &right)))
            .or_else(|| {
                Some(with_one_order(&right)?.map(|right| Spelled::of(&left, sign, &right)))
            });
        all.extend(mended.into_iter().flatten().map(|own| Spelled { is_mended: true, is_guess: true, assumptions: vec!["A derivative is printed with two different orders, and only the one shown is right.".into()], ..own }));
        let (mut is_guess, mut left_out) = (false, None);
        let limit = pattern!(r"^\\lim\s*_\s*\{\s*(h|\\Delta [xt])\s*\\(to|rightarrow)\s*0\s*\}");
        if let Some(found) = limit.find(&right) {
            right = right[found.end()..].to_owned();
            readings.push("The limit says that the formula is consistent.".to_owned());
        }
        let is_name = Marked::whole(&left).is_some_and(|own| {
            !own.is_derived
                && !own.is_shifted()
                && pattern!("^[AIJLMQRST]$").is_match(&own.letter)
                && own.arguments.is_none_or(|own| own.trim() != "x")
        });
        if let Some(integral) = integral_of(&right).filter(|_| is_name) {
            readings.push(format!("${left}$ is read as a rule for ${integral}$."));
            let says = |topic| self.mentions(position, topic);
            (left, is_guess) = (integral, !says(Topic::Quadrature) || says(Topic::Scaled));
        }
        if left.contains(r"\int") {
            let whole = Spelled::of(&left, sign, &right).text;
            if let Some(OneCase { text, count, cells }) = dots::one_case(&whole) {
                let mut case = Spelled {
                    text,
                    is_guess,
                    is_one_case: true,
                    assumptions: readings.clone(),
                    ..Spelled::default()
                };
                case.assumptions
                    .push(format!("It is checked for {count} = {cells}."));
                all.push(case);
            }
        } else {
            if let Some(own) = dots::first_terms(&right) {
                let has_more = right.contains("dots") || right.contains(r"\xi");
                right = own;
                readings.push("Its first terms are checked.".into());
                left_out = has_more.then_some("Its last terms were not checked.");
            }
            if let Some(own) = with_step(&left, &right) {
                [left, right] = own;
                readings.push("h is the distance from the centre of the expansion.".into());
            } else if let Some(own) = in_cell(&left, &right) {
                [left, right] = own;
                readings.push("x lies s steps from the left knot of a cell of length h.".into());
            }
        }
        if !readings.is_empty() {
            let mut own = Spelled::of(&left, sign, &right);
            own.assumptions.extend(readings);
            (own.is_guess, own.left_out) = (is_guess, left_out);
            all.insert(0, own);
        }
        all
    }
}
