//! An equation and its conditions, as formulas that must vanish.

use std::sync::Arc;

/// Called as `evaluate(t, inputs, out)`, with one list of values for each input. It writes the formula's values to
/// `out[0]` and, if `out` has more lists, its derivative by each input to the others.
pub type Evaluator<'a> = Box<dyn FnMut(f64, &[Vec<f64>], &mut [Vec<f64>]) + 'a>;

/// A formula in x, t and some inputs.
pub trait Formula: Send + Sync {
    /// Prepares evaluation at these points.
    fn on_points<'a>(&'a self, points: &[f64]) -> Evaluator<'a>;
}

/// Called as `field(k, x, t)`: the derivative of order k by x of a known function.
pub type Field = Arc<dyn Fn(u32, f64, f64) -> f64 + Send + Sync>;

/// What an input is in time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum When {
    /// The Caputo derivative of this order; 0 for the value itself.
    Derivative(f64),
    /// The value this many steps after the last known level.
    Level(i32),
}

/// Something of the solution that a formula holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Input {
    /// The order of its derivative by x; in a printed scheme, its node.
    pub space: i32,
    /// What it is in time.
    pub when: When,
}

impl Input {
    /// The order of its derivative in time.
    pub fn order(&self) -> f64 {
        match self.when {
            When::Derivative(order) => order,
            When::Level(_) => 0.0,
        }
    }
}

/// A formula that must vanish.
#[derive(Clone)]
pub struct Form {
    /// What it holds of the solution.
    pub inputs: Vec<Input>,
    /// The formula.
    pub formula: Arc<dyn Formula>,
    /// Whether its derivatives by the unknown inputs depend on x alone.
    pub has_fixed_slopes: bool,
}

impl Form {
    /// Its highest derivative by x.
    pub fn highest(&self) -> usize {
        self.inputs
            .iter()
            .map(|input| input.space)
            .max()
            .unwrap_or(0)
            .max(0) as usize
    }

    /// Its highest order in time.
    pub fn order(&self) -> f64 {
        self.inputs.iter().map(Input::order).fold(0.0, f64::max)
    }

    /// The one derivative by x that it gives a value, if it holds nothing else.
    pub fn fixes(&self) -> Option<u32> {
        match self.inputs[..] {
            [only] if only.when == When::Derivative(0.0) => only.space.try_into().ok(),
            _ => None,
        }
    }

    /// Its value and then its slopes, at one point.
    pub(super) fn at(&self, x: f64, t: f64, input: impl Fn(&Input) -> f64) -> Vec<f64> {
        let mut out = vec![vec![0.0]; self.inputs.len() + 1];
        self.formula.on_points(&[x])(
            t,
            &Vec::from_iter(self.inputs.iter().map(|own| vec![input(own)])),
            &mut out,
        );
        out.concat()
    }
}

/// One equation on an interval, with its data.
#[derive(Clone)]
pub struct Problem {
    /// The equation.
    pub equation: Form,
    /// The conditions at the left end and at the right; `None` if the ends are joined.
    pub conditions: Option<[Vec<Form>; 2]>,
    /// The interval.
    pub domain: [f64; 2],
    /// The time to solve to.
    pub end_time: f64,
    /// y at t = 0; for a steady problem, where Newton's method starts.
    pub initial: Option<Field>,
    /// y_t at t = 0.
    pub velocity: Option<Field>,
    /// The solution, from which a method may take its first levels.
    pub exact: Option<Field>,
    /// The points in x at which data may jump.
    pub kinks: Vec<f64>,
    /// The times at which data may jump.
    pub jumps: Vec<f64>,
    /// Where the nodes lie, as a rising function from 0 to 1 onto the interval.
    pub mesh: Option<Arc<dyn Fn(f64) -> f64 + Send + Sync>>,
}

impl Problem {
    /// Whether it has no derivative in time.
    pub fn is_steady(&self) -> bool {
        self.equation.order() == 0.0
    }

    pub(super) fn length(&self) -> f64 {
        self.domain[1] - self.domain[0]
    }

    /// A form's value and slopes on the initial data.
    pub(super) fn at_start(&self, form: &Form, x: f64, t: f64) -> Vec<f64> {
        form.at(x, t, |input| match &self.initial {
            Some(initial) if input.order() == 0.0 => initial(input.space as u32, x, 0.0),
            _ => 0.0,
        })
    }
}
