//! What the letters of a scheme mean, as its differential equation tells.

use crate::stencil::Steps;
use crate::syntax::{
    Axis, Evidence, Expr, INDEX_LETTERS, Kind, Notation, Operator, PrintedPde, Role, Sample, Survey,
};
use crate::{Error, Result};
use std::collections::{BTreeMap, BTreeSet};

/// A scheme that is judged by expanding it in its steps, since it is not linear with constant weights.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GeneralScheme {
    /// The equation that it solves.
    pub pde: PrintedPde,
    /// Its order as all steps shrink together.
    pub order: Option<i64>,
    /// Its order in each step.
    pub orders: Vec<(Axis, i64)>,
    /// The axes of that equation, with time last.
    pub axes: Vec<Axis>,
    /// The name of the step along each axis.
    pub steps: [String; 4],
    /// The derivative that the equation is solved for.
    pub lead: [u32; 4],
    /// The arguments of each function that the equation leaves arbitrary.
    pub given: BTreeMap<String, Vec<Expr>>,
    /// The scheme's letter for the solution.
    letter: String,
}

/// What a letter with an index or an argument stands for.
pub enum Meaning<'a> {
    /// A node's place along an axis.
    Knot(Axis),
    /// The solution, differentiated so often along each axis.
    Solution([u32; 4]),
    /// A given function, at the arguments that are printed.
    Applied,
    /// A given function, at what these arguments are at a node.
    AtNode(&'a [Expr]),
}

/// The names that a step has without being declared, the likeliest first.
fn usual_steps(axis: Axis) -> &'static [&'static str] {
    match axis {
        Axis::X => &["dx", "h_x", "h", "h1"],
        Axis::Y => &["dy", "h_y", "h2", "k", "h"],
        Axis::Z => &["dz", "h_z", "h3", "h"],
        Axis::T => &["dt", "tau", "h_t", "k", "delta"],
    }
}

/// The derivatives of the solution in a part of an equation.
fn derivatives(part: &Expr, pde: &PrintedPde) -> Vec<[u32; 4]> {
    let mut all = Vec::from_iter(part.as_name().and_then(|name| pde.orders_of(name)));
    all.extend(
        part.children()
            .into_iter()
            .flat_map(|own| derivatives(own, pde)),
    );
    if let Some((inner, name, count)) = parts_of_derivative(part) {
        let axis = Axis::of_variable(name).unwrap_or(Axis::X);
        all = derivatives(inner, pde);
        all.iter_mut()
            .for_each(|orders| orders[axis as usize] += count);
    }
    all
}

fn parts_of_derivative(part: &Expr) -> Option<(&Expr, &str, u32)> {
    let (Operator::Diff, [inner, name, count @ ..]) = part.as_operator()? else {
        return None;
    };
    let count = count
        .first()
        .map_or(Some(1), |own| (1..=12).find(|count| own.is_integer(*count)))?;
    Some((inner, name.as_name()?, count))
}

impl GeneralScheme {
    /// With the letters of a scheme found, but not yet its steps. Gives the notation to read it in.
    pub(super) fn of(pde: PrintedPde, survey: &Survey) -> Result<(GeneralScheme, Notation)> {
        let residual = pde.equation.residual();
        let all = derivatives(&residual, &pde);
        let axes = Vec::from_iter(
            Axis::ALL
                .into_iter()
                .filter(|axis| all.iter().any(|own| own[*axis as usize] > 0)),
        );
        let lead = all
            .into_iter()
            .max_by(|a, b| a.iter().rev().cmp(b.iter().rev()));
        let mut own = GeneralScheme {
            lead: lead
                .filter(|_| !axes.is_empty())
                .ok_or_else(|| Error::unsupported("the equation has no derivative"))?,
            letter: pde.function.clone(),
            pde,
            axes,
            order: None,
            orders: Vec::new(),
            steps: Default::default(),
            given: BTreeMap::new(),
        };
        for call in residual
            .descendants()
            .filter_map(Expr::as_sample)
            .filter(|own| own.is_call)
        {
            own.given.insert(
                call.function.clone(),
                call.places().map(|(_, own)| own.clone()).collect(),
            );
        }
        if let Some(source) = own
            .pde
            .source
            .clone()
            .filter(|_| !own.pde.source_arguments.is_empty())
        {
            own.given.insert(source, own.pde.source_arguments.clone());
        }
        let (mut notation, names, mut others) = (Notation::none(), residual.names(), Vec::new());
        let has_own_letter = survey.0.iter().any(|usage| {
            usage.letter == own.letter && (usage.evidence > Evidence::None || usage.is_applied)
        });
        for usage in &survey.0 {
            let (letter, is_indexed) = (
                &usage.letter,
                usage.has_levels || usage.evidence >= Evidence::Raised,
            );
            let role = match () {
                _ if *letter == own.pde.function || own.given.contains_key(letter) => Role::Applied,
                _ if own.axis_of(letter).is_some() => Role::Knot,
                // A name of the equation that the scheme takes at a node varies.
                _ if names.contains(letter)
                    && (usage.evidence >= Evidence::Index
                        || Some(letter) == own.pde.source.as_ref()) =>
                {
                    let variables = own
                        .axes
                        .iter()
                        .map(|axis| Expr::name(own.variable(*axis)))
                        .collect();
                    own.given.insert(letter.clone(), variables);
                    Role::Applied
                }
                _ if usage.evidence >= Evidence::Index
                    || (is_indexed && !names.contains(letter)) =>
                {
                    others.push(letter.clone());
                    Role::Applied
                }
                _ => continue,
            };
            notation.assign(letter, role);
        }
        if let [only] = &others[..]
            && (!has_own_letter || only.eq_ignore_ascii_case(&own.letter))
        {
            own.letter.clone_from(only);
        }
        notation.find_levels(survey, true);
        Ok((own, notation))
    }

    /// Finds the steps among the names of the formulas, and checks that one letter counts each axis.
    pub(super) fn measure(
        &mut self,
        formulas: &[Expr],
        with: &[String],
        declared: &Steps,
    ) -> Result<()> {
        let (mut counters, mut names) =
            (BTreeMap::new(), BTreeSet::from_iter(with.iter().cloned()));
        for formula in formulas {
            let mut bare = formula.clone();
            bare.rewrite(&mut |part| {
                if part.as_sample().is_some_and(|own| !own.is_call) {
                    *part = Expr::integer(0);
                }
            });
            names.extend(bare.names());
        }
        for part in formulas.iter().flat_map(Expr::descendants) {
            let Some(sample) = part.as_sample().filter(|own| !own.is_call) else {
                continue;
            };
            let places = match self.meaning(sample).map_err(|error| error.at(part.span))? {
                Meaning::Knot(axis) => vec![(axis, &sample.at)],
                _ => self.places(sample)?,
            };
            for (axis, place) in places {
                let mut letters = place.names();
                letters.retain(|name| INDEX_LETTERS.contains(&name.as_str()));
                let is_scaled = |own: &Expr| {
                    matches!(
                        own.kind,
                        Kind::Product(_) | Kind::Neg(_) | Kind::Quotient(..)
                    ) && !own.names().is_disjoint(&letters)
                };
                if letters.len() > 1
                    || place.descendants().any(is_scaled)
                    || *counters.entry(axis).or_insert(letters.clone()) != letters
                {
                    return Err(Error::unsupported(
                        "the nodes of one axis are not all counted from one letter",
                    )
                    .at(part.span)
                    .help("write each like `i + 1`"));
                }
            }
        }
        let taken = self.pde.equation.residual().names();
        for axis in self.axes.clone() {
            let along = if self.axes.len() == 1 {
                vec![Axis::T, Axis::X]
            } else {
                vec![axis]
            };
            let mut usual = along.iter().flat_map(|own| usual_steps(*own)).copied();
            let printed = usual.find(|name| names.contains(*name) && !taken.contains(*name));
            let named = along.iter().find_map(|own| declared.along(*own));
            self.steps[axis as usize] =
                named.or(printed).unwrap_or(usual_steps(axis)[0]).to_owned();
        }
        Ok(())
    }

    /// Whether a name is one of the steps.
    pub fn is_step(&self, name: &str) -> bool {
        self.steps.iter().any(|step| step == name)
    }

    /// The axis of a variable. An ordinary differential equation may call its own x or t.
    pub fn axis_of(&self, name: &str) -> Option<Axis> {
        match self.axes[..] {
            _ if name == self.pde.function => None,
            [only] if name == "x" || name == "t" => Some(only),
            _ => Axis::of_variable(name).filter(|axis| self.axes.contains(axis)),
        }
    }

    /// The name of the variable of an axis.
    pub fn variable(&self, axis: Axis) -> &'static str {
        let has_time = || {
            self.pde.function == "x"
                || self
                    .given
                    .values()
                    .flatten()
                    .any(|own| own.as_name() == Some("t"))
        };
        if self.axes.len() == 1 && has_time() {
            "t"
        } else {
            axis.variable()
        }
    }

    /// What `diff` differentiates, along which axis, and how often.
    pub fn derivative<'e>(&self, call: &'e Expr) -> Result<(&'e Expr, Axis, u32)> {
        parts_of_derivative(call)
            .and_then(|(inner, name, count)| Some((inner, self.axis_of(name)?, count)))
            .ok_or_else(|| {
                Error::unsupported("this derivative is by no variable of the equation")
                    .help("use x, y, z or t")
            })
    }

    /// What a letter with its marks stands for.
    pub fn meaning(&self, sample: &Sample) -> Result<Meaning<'_>> {
        let letter = &sample.function;
        if *letter == self.letter || *letter == self.pde.function {
            // Beside nodes in space and no level, a prime is in time.
            let is_in_time = self.axes.contains(&Axis::T) && sample.level.is_none();
            let mut orders = sample.orders(if is_in_time { Axis::T } else { self.axes[0] });
            if let [only] = self.axes[..] {
                orders = Axis::ALL.map(|axis| if axis == only { orders.iter().sum() } else { 0 });
            }
            return Ok(Meaning::Solution(orders));
        }
        let is_plain = |arguments: &&Vec<Expr>| {
            sample.partials.is_empty() && (sample.derivative == 0 || arguments.len() == 1)
        };
        match (
            self.axis_of(letter),
            self.given.get(letter).filter(is_plain),
        ) {
            (Some(axis), _) if sample.places().count() == 1 && sample.derivative == 0 => {
                Ok(Meaning::Knot(axis))
            }
            (_, Some(_)) if sample.is_call => Ok(Meaning::Applied),
            (_, Some(arguments)) => Ok(Meaning::AtNode(arguments)),
            _ => Err(Error::unsupported(format!(
                "the equation does not say what this value of `{letter}` is"
            ))
            .help("write it out, or give it a plain name and a formula in `with`")),
        }
    }

    /// The axis of each index or argument of a value.
    pub fn places<'s>(&self, sample: &'s Sample) -> Result<Vec<(Axis, &'s Expr)>> {
        let places = Vec::from_iter(sample.places());
        let by_arguments = self.given.get(&sample.function).map(|arguments| {
            Vec::from_iter(
                arguments
                    .iter()
                    .filter_map(|own| self.axis_of(own.as_name()?)),
            )
        });
        let axes = match by_arguments
            .filter(|own| own.len() == places.len() && places.len() < self.axes.len())
        {
            Some(own) => own,
            None if places.len() == self.axes.len() => self.axes.clone(),
            // The method of lines leaves time continuous.
            None if places.len() + 1 == self.axes.len()
                && self.axes.contains(&Axis::T)
                && sample.level.is_none() =>
            {
                self.axes.clone()
            }
            None => {
                return Err(Error::unsupported(
                    "this value does not have one index for each variable of the equation",
                )
                .help("give every value an index for each"));
            }
        };
        Ok(axes
            .into_iter()
            .zip(places)
            .map(|(axis, (_, place))| (axis, place))
            .collect())
    }
}
