//! Random derived relations: with one misprint planted, and rewritten without changing their meaning.

use crate::{Dice, finding, samples};
use rug::Rational;
use spline_symbolic::algebra::Value;
use spline_symbolic::derive::{Reading, Relation};
use spline_symbolic::syntax::{Reader, Text};
use spline_symbolic::{Scheme, Source};
use spline_verify::Verdict;

#[derive(Clone, PartialEq)]
struct Term {
    derivative: u32,
    node: Rational,
    weight: Rational,
}

/// One side of a printed equation: `h^power/divisor (terms)`.
#[derive(Clone, PartialEq)]
struct Side {
    terms: Vec<Term>,
    divisor: Rational,
    power: i64,
}

fn derived(dice: &mut Dice) -> Relation {
    loop {
        let derivative = dice.roll(1..=4);
        let (left, right) = (dice.roll(0..=3), dice.roll(1..=4));
        let equation = match dice.roll(0..=4) {
            0 => format!(
                "y{derivative}[0] = ? y[-{left}..{}]",
                right + derivative - 1
            ),
            1 => format!(
                "y{derivative}[0] + ? y{derivative}[-1] + ? y{derivative}[1] = ? y[-{right}..{}]",
                left + 1
            ),
            2 => format!("y{derivative}[0] = ? y[-{left} - 1/2..{right} + 1/2]"),
            3 => format!("y[1] - y[0] = ? y1[-{right}..{}]", left % 2),
            _ => format!("y[-1] - 2y[0] + y[1] = ? y2[-{right}..{left}]"),
        };
        let scheme = Scheme::derive(&Source::new(
            "random",
            &format!("[relation.r]\nequation = '{equation}'"),
        ));
        if let Some(relation) = scheme
            .ok()
            .map(|mut scheme| scheme.relations.remove(0))
            .filter(|found| found.derivatives().len() == 2)
        {
            return relation;
        }
    }
}

/// The highest derivative on the left and the values on the right, each side over a common divisor or not.
fn sides(relation: &Relation, dice: &mut Dice) -> [Side; 2] {
    let highest = relation.derivative;
    [(highest, 1), (0, -1)].map(|(derivative, sign)| {
        let own: Vec<_> = relation
            .terms
            .iter()
            .filter(|term| term.derivative == derivative)
            .collect();
        let common = Value::over_common_denominator(own.iter().map(|term| &term.weight)).1;
        let divisor = if dice.roll(0..=1) == 0 {
            common.as_rational().unwrap().clone()
        } else {
            1.into()
        };
        let term = |term: &&spline_symbolic::derive::Term| Term {
            derivative,
            node: term.offset.as_rational().unwrap().clone(),
            weight: term.weight.as_rational().unwrap().clone() * sign * &divisor,
        };
        Side {
            terms: own.iter().map(term).collect(),
            divisor,
            power: i64::from(derivative) - i64::from(highest),
        }
    })
}

fn print(sides: &[Side; 2], number: &mut dyn FnMut(&Rational) -> String) -> String {
    let side = |side: &Side| {
        let mut sum = String::new();
        for term in &side.terms {
            let size = if term.weight.clone().abs() == 1 {
                String::new()
            } else {
                number(&term.weight.clone().abs())
            };
            sum += &format!(
                " {} {size} y{}[{}]",
                if term.weight < 0 { '-' } else { '+' },
                term.derivative,
                term.node
            );
        }
        let divisor = if side.divisor == 1 {
            String::new()
        } else {
            format!("/({})", side.divisor)
        };
        let step = match side.power {
            0 => String::new(),
            -1 => "/h".to_owned(),
            power => format!("/h^({})", -power),
        };
        format!("({sum}){divisor}{step}")
    };
    sides.iter().map(side).collect::<Vec<_>>().join(" = ")
}

fn with_wrong_digit(number: &Rational, dice: &mut Dice) -> Rational {
    let mut text: Vec<char> = number.to_string().chars().collect();
    let (place, digit) = (
        dice.index(text.len()),
        char::from(b'0' + dice.roll(0..=9) as u8),
    );
    match dice.roll(0..=2) {
        _ if !text[place].is_ascii_digit() => {}
        0 => text[place] = digit,
        1 => text.insert(place, digit),
        _ => drop(text.remove(place)),
    }
    text.iter()
        .collect::<String>()
        .parse()
        .ok()
        .filter(|wrong: &Rational| !wrong.is_zero())
        .unwrap_or(number.clone())
}

fn plant(right: &[Side; 2], dice: &mut Dice) -> [Side; 2] {
    loop {
        let mut wrong = right.clone();
        let side = &mut wrong[dice.index(2)];
        let (one, other) = (dice.index(side.terms.len()), dice.index(side.terms.len()));
        match dice.roll(0..=6) {
            0 => side.terms[one].weight *= -1,
            1 => side.terms[one].weight = with_wrong_digit(&side.terms[one].weight, dice),
            2 => side.terms[one].weight += Rational::from((dice.roll(1..=9), dice.roll(1..=12))),
            3 => side.divisor *= dice.roll(2..=12),
            4 => side.power += [-1, 1][dice.index(2)],
            5 => {
                (side.terms[one].weight, side.terms[other].weight) = (
                    side.terms[other].weight.clone(),
                    side.terms[one].weight.clone(),
                )
            }
            _ if side.terms.len() > 1 => drop(side.terms.remove(one)),
            _ => {}
        }
        if wrong != *right
            && wrong
                .iter()
                .flat_map(|side| &side.terms)
                .all(|term| !term.weight.is_zero())
        {
            return wrong;
        }
    }
}

fn is_multiple(formula: &str, original: &Relation) -> bool {
    let mut reader = Reader::default();
    let equation = reader.equation(&Text::new(formula)).unwrap();
    let Reading::Relation(found) = Reading::of(&equation, &reader.notation, &()).unwrap() else {
        return false;
    };
    let scale = &found.terms[0].weight / &original.terms[0].weight;
    found.terms.len() == original.terms.len()
        && original
            .terms
            .iter()
            .all(|term| found.weight(term.derivative, &term.offset) == &term.weight * &scale)
}

fn claim(equation: &str, relation: &Relation) -> spline_verify::Finding {
    finding(&format!(
        "equation = '{equation}'\norder = {}",
        relation.order()
    ))
}

#[test]
fn a_planted_misprint_is_refuted_and_undone() {
    let (count, mut undone) = (samples(60), 0);
    for seed in 0..count {
        let dice = &mut Dice(seed);
        let relation = derived(dice);
        let wrong = print(
            &plant(&sides(&relation, dice), dice),
            &mut Rational::to_string,
        );
        let found = claim(&wrong, &relation);
        assert_eq!(found.verdict, Verdict::Refuted, "seed {seed}: {wrong}");
        let restores = found.repairs.iter().any(|repair| {
            is_multiple(
                &repair.lines[0].print(spline_symbolic::syntax::Style::Ascii),
                &relation,
            )
        });
        if !restores {
            println!("seed {seed} was not undone: {wrong}");
        }
        undone += u64::from(restores);
    }
    println!("{count} refuted, {undone} with the original among their repairs");
    assert!(undone * 100 >= count * 95);
}

#[test]
fn a_rewritten_relation_is_never_refuted() {
    let count = samples(150);
    for seed in 0..count {
        let dice = &mut Dice(1 << 32 | seed);
        let relation = derived(dice);
        let mut sides = sides(&relation, dice);
        let (scale, shift, power) = (
            Rational::from((dice.roll(1..=30) * [-1, 1][dice.index(2)], dice.roll(1..=7))),
            dice.roll(-3..=3),
            dice.roll(0..=4),
        );
        let direction = [-1, 1][dice.index(2)];
        for side in &mut sides {
            side.power += power;
            for term in &mut side.terms {
                term.weight *= &scale;
                term.weight *= if term.derivative % 2 == 1 {
                    direction
                } else {
                    1
                };
                term.node = term.node.clone() * direction + shift;
            }
            let first = dice.index(side.terms.len());
            side.terms.rotate_left(first);
        }
        let (digits, unreduced) = (dice.roll(-6..=12), dice.roll(1..=6));
        let mut number = |number: &Rational| match digits {
            3.. if !number.is_integer() => Value::from(number.clone())
                .to_decimal(digits as usize + 4)
                .unwrap(),
            _ => format!(
                "{}/{}",
                number.numer().clone() * unreduced,
                number.denom().clone() * unreduced
            ),
        };
        let mut text = print(&sides, &mut number);
        if dice.roll(0..=1) == 0 {
            text = format!("0 = {}", text.replace('=', "-"));
        }
        let found = claim(&text, &relation);
        assert!(
            found.verdict == Verdict::Confirmed
                || (digits >= 3 && found.verdict == Verdict::Rounded),
            "seed {seed}: {text} is {}",
            found.verdict
        );
    }
    println!("{count} rewritten relations, none refuted");
}

/// A formula for a derivative on these nodes, with its weights as exact numbers or as decimals.
fn on_nodes(nodes: &[String], derivative: i64, digits: Option<usize>) -> (Vec<String>, i64) {
    let unknowns: Vec<String> = nodes.iter().map(|node| format!("? y[{node}]")).collect();
    let text = format!(
        "[relation.r]\nequation = 'y{derivative}[0] = {}'",
        unknowns.join(" + ")
    );
    let relation = Scheme::derive(&Source::new("random", &text))
        .unwrap()
        .relations
        .remove(0);
    let weight = |node: &String| {
        let weight = -relation.weight(0, &node.parse().unwrap());
        digits.map_or(weight.to_string(), |digits| {
            weight.to_decimal(digits).unwrap()
        })
    };
    (
        nodes.iter().map(weight).collect(),
        nodes.len() as i64 - derivative,
    )
}

#[test]
fn a_wrong_digit_is_undone_on_decimal_and_irrational_nodes() {
    let (count, mut undone) = (samples(24), 0);
    for seed in 0..count {
        let dice = &mut Dice(3 << 32 | seed);
        let (derivative, is_decimal) = (dice.roll(1..=2), seed % 2 == 0);
        let nodes: Vec<String> = match is_decimal {
            true => (-4..dice.roll(1..=6))
                .map(|whole| format!("{:.2}", whole as f64 + dice.roll(1..=90) as f64 / 100.0))
                .collect(),
            false => {
                let root = [2, 3, 5, 7][dice.index(4)];
                (-1..dice.roll(2..=4))
                    .map(|whole| format!("{whole} + sqrt({root})/{}", dice.roll(3..=6)))
                    .collect()
            }
        };
        let digits = (dice.roll(0..=2) > 0).then(|| dice.roll(6..=10) as usize);
        let (weights, order) = on_nodes(&nodes, derivative, digits);
        let keys = |weights: &[String]| {
            let terms: Vec<String> = weights
                .iter()
                .zip(&nodes)
                .map(|(weight, node)| format!("({weight}) y[{node}]"))
                .collect();
            format!(
                "order = {order}\nequation = 'h^{derivative} y{derivative}[0] = {}'",
                terms.join(" + ")
            )
        };
        let right = finding(&keys(&weights));
        assert!(right.verdict.holds(), "seed {seed}: {}", keys(&weights));
        // A slip in the last digits of a decimal may lie within the rounding of the others.
        let (mut wrong, term) = (weights.clone(), dice.index(nodes.len()));
        let places = wrong[term]
            .match_indices(|c: char| c.is_ascii_digit())
            .map(|(at, _)| at)
            .skip_while(|at| wrong[term][*at..].starts_with('0'));
        let places: Vec<usize> = places
            .take(if digits.is_some() { 3 } else { usize::MAX })
            .collect();
        let at = places[dice.index(places.len())];
        let digit = 1 + (i64::from(wrong[term].as_bytes()[at] - b'0') + dice.roll(0..=6)) % 9;
        wrong[term].replace_range(at..=at, &digit.to_string());
        let found = finding(&keys(&wrong));
        let restores = |repair: &spline_verify::Repair| {
            let mended = repair.lines[0].print(spline_symbolic::syntax::Style::Ascii);
            let differing = mended
                .chars()
                .zip(right.printed.chars())
                .filter(|(a, b)| a != b)
                .count();
            mended.len() == right.printed.len() && differing <= usize::from(digits.is_some()) * 2
        };
        let is_undone = found.verdict == Verdict::Refuted && found.repairs.iter().any(restores);
        if !is_undone {
            println!(
                "seed {seed} was not undone: {}\n  {} in place of {}: {}",
                keys(&wrong),
                wrong[term],
                weights[term],
                found.diagnosis
            );
        }
        undone += u64::from(is_undone);
    }
    println!("{undone} of {count} undone");
    assert!(undone * 100 >= count * 95);
}
