//! A scheme file as the discretisation in space.

use spline_solver::{Space, Term};
use spline_symbolic::algebra::Value;
use spline_symbolic::derive::Relation;
use spline_symbolic::{Error, Result, Scheme, Source};

/// The relations of a scheme that make up a discretisation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ChosenSpace {
    /// The discretisation.
    pub space: Space,
    /// The interior relation's name, then those of the conditions at the left end.
    pub relations: Vec<String>,
}

impl ChosenSpace {
    /// Derives a scheme file, lets `prepare` give its parameters values, and picks the relations
    /// for an equation whose highest derivative by x is `derivative`.
    ///
    /// `names` may give the interior relation and then its end conditions. What is not named is
    /// recognised by its form; end conditions that the file lacks are derived.
    pub fn read(
        source: &Source,
        derivative: u32,
        names: &[String],
        prepare: impl FnOnce(&mut Scheme) -> Result<()>,
    ) -> Result<ChosenSpace> {
        let mut scheme = Scheme::derive(source)?;
        if names.len() <= 1 {
            let interior = interior(&scheme, derivative, names).map_err(|error| error.in_source(source))?;
            let section = |given: &[u32]| {
                let kind = if given.contains(&1) { "clamped" } else { "supported" };
                format!("\n[ends.derived_{kind}]\nof = {:?}\ngiven = {given:?}\n", interior.name)
            };
            let missing = missing_ends(interior, &ends(&scheme, interior));
            let text = source.text().to_owned() + &missing.iter().map(|given| section(given)).collect::<String>();
            // If they cannot be derived, the solver says which end condition it lacks.
            if let Some(Ok(closed)) = (!missing.is_empty()).then(|| Scheme::derive(&Source::new(source.name(), &text)))
            {
                scheme = closed;
            }
        }
        prepare(&mut scheme)?;
        ChosenSpace::of(&scheme, derivative, names).map_err(|error| error.in_source(source))
    }

    pub(crate) fn of(scheme: &Scheme, derivative: u32, names: &[String]) -> Result<ChosenSpace> {
        let interior = interior(scheme, derivative, names)?;
        let ends = match names {
            [] | [_] => ends(scheme, interior),
            [_, ends @ ..] => ends.iter().map(|name| scheme.relation(name)).collect::<Result<_>>()?,
        };
        let end_terms = ends.iter().map(|end| terms(end)).collect::<Result<Vec<_>>>()?;
        let end_terms: Vec<&[Term]> = end_terms.iter().map(Vec::as_slice).collect();
        let space = Space::new(&terms(interior)?, &end_terms).map_err(|error| super::model::from_solver(&error))?;
        Ok(ChosenSpace {
            space,
            relations: [interior].iter().chain(&ends).map(|relation| relation.name.clone()).collect(),
        })
    }
}

fn terms(relation: &Relation) -> Result<Vec<Term>> {
    let numbers =
        relation.terms.iter().map(|term| Some((term.derivative, term.offset.to_f64()?, term.weight.to_f64()?)));
    numbers.collect::<Option<_>>().ok_or_else(|| {
        let parameter = relation.parameters().pop_first().unwrap_or_default();
        Error::new(format!("the relation `{}` needs a value for `{parameter}`", relation.name))
            .help(format!("give it one, as in `--set {parameter}=1/10`"))
    })
}

/// The lowest and the highest offset, if all are numbers.
fn extent(relation: &Relation) -> Option<(f64, f64)> {
    let offsets = relation.terms.iter().map(|term| term.offset.to_f64()).collect::<Option<Vec<_>>>()?;
    offsets.into_iter().map(|offset| (offset, offset)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

fn is_symmetric(relation: &Relation) -> bool {
    let Some((low, high)) = extent(relation) else { return false };
    let ends = Value::ratio((2.0 * (low + high)) as i64, 2);
    relation.terms.iter().all(|term| {
        let mirror = &ends - &term.offset;
        relation
            .terms
            .iter()
            .any(|other| (other.derivative, &other.offset, &other.weight) == (term.derivative, &mirror, &term.weight))
    })
}

fn interior<'a>(scheme: &'a Scheme, derivative: u32, names: &[String]) -> Result<&'a Relation> {
    if let Some(name) = names.first() {
        return scheme.relation(name);
    } else if let [only] = &scheme.relations[..] {
        return Ok(only);
    }
    for derivative in [derivative, 2] {
        let linking: Vec<_> =
            scheme.relations.iter().filter(|relation| relation.derivatives() == [0, derivative]).collect();
        let named = linking.iter().copied().find(|relation| relation.name == "interior");
        let symmetric: Vec<_> = linking.into_iter().filter(|relation| is_symmetric(relation)).collect();
        match (named, &symmetric[..]) {
            (Some(relation), _) | (None, &[relation]) => return Ok(relation),
            (None, []) => {}
            (None, several) => {
                let names: Vec<_> = several.iter().map(|relation| relation.name.as_str()).collect();
                let error = Error::new(format!("several relations could be the interior one: {}", names.join(", ")));
                return Err(error.help(format!("choose one with `--relation {}`", names[0])));
            }
        }
    }
    let wanted = if derivative == 4 { "y'''' or y''" } else { "y''" };
    Err(Error::new(format!("the scheme has no symmetric relation between y and {wanted}"))
        .help("add one, or name one `interior`"))
}

/// The conditions at the left end that go with an interior relation.
fn ends<'a>(scheme: &'a Scheme, interior: &Relation) -> Vec<&'a Relation> {
    let top = interior.derivatives().last().copied().unwrap_or(0);
    let is_wide = extent(interior).is_some_and(|(low, high)| high - low > 2.0);
    let sides = || scheme.closures.iter().flat_map(|closure| [&closure.left, &closure.right]);
    let is_written_left_end = |relation: &&Relation| {
        let Some((low, _)) = extent(relation) else { return false };
        let mut data = relation.terms.iter().filter(|term| ![0, top].contains(&term.derivative)).peekable();
        let has_form = match data.peek() {
            Some(_) => data.all(|term| term.derivative <= 2 && term.offset.to_f64() == Some(low)),
            None => is_wide && top == 2 && relation.derivatives() == [0, 2] && !relation.name.contains("right"),
        };
        let is_derived = sides().any(|side| side.own.contains(&relation.name) || side.tuned.contains(&relation.name));
        has_form
            && !is_derived
            && relation.name != interior.name
            && relation.derivatives().contains(&0)
            && relation.derivatives().contains(&top)
    };
    let closures =
        scheme.closures.iter().filter(|closure| closure.interior == interior.name && closure.left.given.contains(&0));
    let derived =
        closures.flat_map(|closure| if closure.left.own.is_empty() { &closure.left.tuned } else { &closure.left.own });
    scheme
        .relations
        .iter()
        .filter(is_written_left_end)
        .chain(derived.filter_map(|name| scheme.relation(name).ok()))
        .collect()
}

/// The boundary data of each kind of end that has no condition yet.
fn missing_ends(interior: &Relation, ends: &[&Relation]) -> Vec<Vec<u32>> {
    let uses = |datum: u32| ends.iter().any(|end| end.derivatives().contains(&datum));
    match interior.derivatives()[..] {
        [0, 4] => [2, 1].into_iter().filter(|&datum| !uses(datum)).map(|datum| vec![0, datum]).collect(),
        [0, 2] if ends.is_empty() && extent(interior).is_some_and(|(low, high)| high - low > 2.0) => vec![vec![0]],
        _ => Vec::new(),
    }
}
