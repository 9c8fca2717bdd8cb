//! What the sentences beside a formula say of it. Only English is read, and without it the formulas are still found.

use crate::tex::pattern;

/// An order that a sentence states.
#[derive(Clone)]
pub(crate) struct Stated {
    pub order: u32,
    pub sentence: String,
    /// Whether it can only mean the accuracy of the formula that the sentence is about.
    pub is_certain: bool,
}

const ORDINALS: [&str; 12] = [
    "first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth",
    "eleventh", "twelfth",
];
const CARDINALS: [&str; 10] = [
    "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten",
];

/// Methods whose names state their least order.
const NAMED: [(&str, u32); 11] = [
    ("trapezoid", 2),
    ("trapezium", 2),
    ("midpoint", 2),
    ("crank", 2),
    ("leapfrog", 2),
    ("wendroff", 2),
    ("heun", 2),
    ("simpson", 4),
    ("numerov", 4),
    ("rk2", 2),
    ("rk4", 4),
];

pub(crate) fn sentences(text: &str) -> Vec<&str> {
    let (mut all, mut start) = (Vec::new(), 0);
    for end in pattern!(r"[.?!]\s+[A-Z]|。").find_iter(text) {
        let cut = end.start() + text[end.start()..].chars().next().map_or(0, char::len_utf8);
        if !pattern!(r"(?i)\b(eqs?|eqn|figs?|refs?|sect?|al|cf|e\.g|i\.e|[a-z])\.$")
            .is_match(&text[text.floor_char_boundary(cut.saturating_sub(8))..cut])
        {
            all.push(text[start..cut].trim());
            start = cut;
        }
    }
    all.push(text[start..].trim());
    all
}

/// What stands between its dollar signs.
pub(crate) fn formulas(sentence: &str) -> impl Iterator<Item = &str> {
    sentence.split('$').skip(1).step_by(2)
}

/// A sentence without the commands that only style it.
pub(crate) fn words(sentence: &str) -> String {
    let text = pattern!(
        r"\\(emph|text(it|bf|rm)?|bf|it|em)\b|\\caption\b|\\cite\w*(\[[^\]]*\])?\{[^{}]*\}|\*+"
    )
    .replace_all(sentence, "");
    let parts = text
        .split('$')
        .enumerate()
        .map(|(position, part)| match position % 2 {
            0 => part.replace(['{', '}'], "").replace('~', " "),
            _ => part.to_owned(),
        });
    crate::tex::squeezed(&Vec::from_iter(parts).join("$"))
}

fn number(word: &str) -> Option<u32> {
    let among = |list: &[&str]| {
        (1..)
            .zip(list)
            .find_map(|(number, own)| (*own == word).then_some(number))
    };
    let digits = word.trim_end_matches(char::is_alphabetic).parse().ok();
    among(&ORDINALS)
        .or(among(&CARDINALS))
        .or(digits)
        .filter(|order| (1..=20).contains(order))
}

pub(crate) fn orders(sentence: &str) -> Vec<Stated> {
    let plain = words(sentence);
    let text = plain.to_lowercase().replace(['$', '{', '}', '^'], "");
    let text = pattern!(r"\bhas order (of accuracy )?").replace_all(&text, "is of order ");
    let phrase = pattern!(
        r"(\w+)[- ]+order\b[- ]*(\w*)|\border (?:of accuracy )?(?:is |of )?(\w+)|\bo\((?:h|\\delta ?[xt])(\d+)\)|\b(?:method|scheme|formula|accurate|consistent|accuracy)(?: is)? (?:of|to|with) order (\w+)|\bis of order (\w+)"
    );
    let is_hedged = pattern!(r"\b(not|no|cannot|than|if|unless|can|could|may|might|would|up to|local|locally|truncation|one-step|except|boundar\w+|runge|respectively|other|achiev\w+|obtain\w*|instead|while|whereas|but)\b").is_match(&text);
    let mut all = Vec::new();
    for found in phrase.captures_iter(&text) {
        let next = found.get(2).map_or("", |word| word.as_str());
        let order = [1, 3, 4, 5, 6]
            .into_iter()
            .find_map(|group| number(found.get(group)?.as_str()));
        if !pattern!(r"^(deriv|differential|equation|[op]de|[bi]vp|boundary|partial|system|term|problem|taylor|ordinary|linear|nonlinear|two)").is_match(next) {
            let is_certain = !is_hedged && !text.contains("predict") && (found.get(5).is_some() || next.starts_with("accura") || found[0].contains("accuracy") || ["scheme", "method", "formula"].contains(&next));
            all.extend(order.map(|order| Stated { order, sentence: plain.clone(), is_certain }));
        }
    }
    let named = NAMED
        .iter()
        .filter(|(name, _)| text.contains(name) && !is_hedged);
    let named = Vec::from_iter(named.map(|(_, order)| Stated {
        order: *order,
        sentence: plain.clone(),
        is_certain: false,
    }));
    if all.is_empty() {
        return named;
    }
    let is_alone = all.iter().all(|own| own.order == all[0].order);
    all.iter_mut().for_each(|own| own.is_certain &= is_alone);
    all
}

/// Whether a sentence that follows a formula goes on about it.
pub(crate) fn refers_back(sentence: &str) -> bool {
    pattern!(r"^[,.\s]*(?i:this|which|it|is|has|the above)\b").is_match(sentence)
        && !sentence.contains(r"ref{")
}

/// Whether it says that a formula is wrong.
pub(crate) fn calls_it_wrong(sentence: &str) -> bool {
    let cue = pattern!(
        r"(?i)(\b|_)((in|non-?)consisten|wrong|incorrect|erroneous|mistake|misprint|typo(s?\b|graph)|counter-?example|faulty|flawed|bogus)"
    );
    cue.is_match(sentence)
}

/// Whether it asks about a formula, or may say that it is wrong.
pub(crate) fn casts_doubt(sentence: &str) -> bool {
    let cue = pattern!(
        r"(?i)(consisten|correct|valid|converge|work|approximat|good)[^.]*\?|\b(exercises?|whether|decide|(not|n't|never)( \w+){0,2} (consistent|converge\w*|approximat\w+|valid|correct|hold|true)|fails?)\b"
    );
    calls_it_wrong(sentence) || cue.is_match(&words(sentence))
}

/// What a sentence says of a scheme's stability.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Stability {
    Always,
    Never,
    /// It is stable if a condition holds.
    Sufficient,
    /// It is stable if a condition holds, and only then.
    Exact,
    /// A condition may be needed, or be enough.
    Mentioned,
}

impl Stability {
    pub fn of(sentence: &str) -> Option<Stability> {
        let text = words(sentence).to_lowercase();
        let is_hedged =
            pattern!(r"\b(not|no|only|un(stable|less)|instab\w+|may|might|if the|other|neither)\b")
                .is_match(&text.replace("if and only if", "if"));
        match () {
            _ if pattern!(r"\b(is|are) unconditionally unstable").is_match(&text) => {
                Some(Stability::Never)
            }
            _ if !is_hedged && pattern!(r"\b(is|are) unconditionally stable").is_match(&text) => {
                Some(Stability::Always)
            }
            _ if !is_hedged
                && pattern!(r"\bis stable,? (if and only if|iff)\b|necessary and sufficient (condition )?for stability").is_match(&text) =>
            {
                Some(Stability::Exact)
            }
            _ if !is_hedged
                && !casts_doubt(sentence)
                && pattern!(r"\bis stable,? (if|when|whenever|for|provided|as long|iff)\b")
                    .is_match(&text) =>
            {
                Some(Stability::Sufficient)
            }
            _ => pattern!(r"\be?stab|\bcfl\b|courant|稳定|устойчив")
                .is_match(&text)
                .then_some(Stability::Mentioned),
        }
    }
}

/// Whether a sentence says that its condition is needed.
pub(crate) fn calls_it_necessary(sentence: &str) -> bool {
    pattern!(r"(?i)\b(necessary|only (if|when|for)|requires?|must)\b").is_match(sentence)
}

/// Whether a sentence opens with a condition in words, so that what it leads to may be for a variant that is not printed.
pub(crate) fn is_qualified(sentence: &str) -> bool {
    let text = words(sentence);
    let opening = text.split_inclusive(' ').take(7).collect::<String>();
    let opening = opening.split(',').next().unwrap_or_default();
    pattern!(r"^(If|When|With|On|For|To|In (the case|two|three))\b").is_match(&text)
        && !pattern!(r"^(For the|(For|With) (this|these)|To (this end|find|obtain|see|get|derive))\b|=|(?i)\b(mode|ansatz|fourier|neumann|stability)\b").is_match(opening)
}

/// Whether words may bring in a scheme that is not printed.
pub(crate) fn turns_to_another_scheme(text: &str) -> bool {
    pattern!(r"(?i)\b(instead|similarly|likewise|whereas|(an)?other (scheme|method)s?|replac\w+|same way|dimensions?|[23]-?d)\b").is_match(text)
}

pub(crate) fn names_an_exact_solution(text: &str) -> bool {
    pattern!(r"(?i)(exact|analytic\w*|true|closed[- ]form|has the|whose|with( the)?) solution|\bthe solution (is|of \S+ is|to \S+ is)|solution (exacte|analytique)|exakte lösung|soluci[oó]n (exacta|anal[ií]tica)|solução (exata|anal[ií]tica)|soluzione esatta|精确解|解析解|точное решение").is_match(text)
}

/// What words near a formula may say that changes its meaning.
#[derive(Clone, Copy)]
pub(crate) enum Topic {
    UnevenSteps,
    /// Values are means over cells.
    Means,
    /// Several nodes lie in one step.
    Elements,
    /// It seeks a limit, and follows no solution.
    Iteration,
    /// The method of lines.
    Lines,
    /// The equation is not the one that was printed last.
    AnotherEquation,
    Quadrature,
    CubicSpline,
    BSpline,
    /// A letter is a multiple of what it usually is.
    Scaled,
    /// The formula is the one before it in another form.
    Rearrangement,
}

impl Topic {
    /// How many passages before a formula it may be raised.
    pub fn reach(self) -> usize {
        match self {
            Topic::Means | Topic::CubicSpline => 40,
            Topic::Quadrature | Topic::BSpline => 8,
            Topic::AnotherEquation | Topic::Rearrangement | Topic::Iteration => 1,
            _ => 4,
        }
    }

    pub fn is_in(self, text: &str) -> bool {
        let cue = match self {
            Topic::UnevenSteps => pattern!(
                r"(?i)non-?uniform|uneven|unequal|irregular|variable (step|spac)|half (a|the) (cell|step)|half-cell|t_\S+\s*=\s*t_\S+\s*\+\s*\d\s*h|t_\S+\s*=\s*(t_\S+\s*-\s*h|\d\s*n\s*h)|step (is|of) \$\d\s*h|x_\S+\s*-\s*x_\S+\s*=\s*(\d\s*h|h\s*/|\\d?frac)"
            ),
            Topic::Means => pattern!(r"(?i)averag|finite.volume|cell mean|mean (of|value|over)"),
            Topic::Elements => pattern!(r"(?i)\b(elements?|stages?|sub-?steps?|half the)\b"),
            Topic::Iteration => pattern!(
                r"(?i)descent|ascent|learning rate|heavy.ball|equilibri|fixed.point|(damped|richardson|newton\S*) iteration"
            ),
            Topic::Lines => pattern!(r"(?i)method of lines|semi-?discret|system of (ODE|ordinary)"),
            Topic::Quadrature => {
                pattern!(r"(?i)quadrat[uü]r|trape[zc]|simpson|integra|\barea\b|cotes")
            }
            Topic::CubicSpline => pattern!(r"(?i)cubic spline"),
            Topic::BSpline => pattern!(r"(?i)\bB\$?[- ]?spline|B样条|B-сплайн"),
            Topic::Scaled => pattern!(
                r"(?i)\b((half|sixth|third|twice|times|multiple) (of )?(the|\$)|scaled|unit interval)"
            ),
            Topic::Rearrangement => pattern!(
                r"(?i)rearrang|rewrit|re-?order|solv\w+ (this |it )?for|equivalent|simplif|isolat|collect|^\W*(or|i\.e\.|that is)\W*$"
            ),
            Topic::AnotherEquation => pattern!(
                r"(?i)\b(without|revers\w+|instead|opposite|adjoint|left\w*|neglect\w*|negative|absence|(homogeneous|same) (equation|problem)|suitabl\w+|limit|small|lineari\w+|rather than|history (part|term)|back(wards?)? (from|in time)|final time|expiry|terminal|chang\w+)\b"
            ),
        };
        cue.is_match(text)
    }
}
