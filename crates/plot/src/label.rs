//! Text with subscripts, superscripts and italics.

use std::fmt;
use std::ops::Add;
use std::sync::LazyLock;

use crate::font::{self, Cut};

/// The text of an axis, a title or a legend entry.
///
/// A string converts to a label that appears as typed. Labels join with `+`:
///
/// ```
/// use limiar_plot::Label;
///
/// let label = Label::from("Release size, ") + Label::symbol("rho");
/// assert_eq!(label.to_string(), "Release size, ρ");
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Label {
    pub(crate) glyphs: Vec<Glyph>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Glyph {
    pub character: char,
    pub level: Level,
    pub cut: Cut,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Level {
    Base,
    Sub,
    Super,
}

/// A text size in points, with the size of its subscripts and superscripts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TextSize {
    pub base: f64,
    pub script: f64,
}

impl TextSize {
    pub fn at(self, level: Level) -> f64 {
        if level == Level::Base {
            self.base
        } else {
            self.script
        }
    }

    pub fn line(self) -> f64 {
        self.base * font::LEADING
    }

    pub fn cap(self) -> f64 {
        self.base * font::CAP_HEIGHT
    }
}

const GREEK: &str = "alpha α beta β gamma γ delta δ epsilon ε zeta ζ eta η theta θ iota ι kappa κ \
    lambda λ mu μ nu ν xi ξ pi π rho ρ sigma σ tau τ upsilon υ phi φ chi χ psi ψ omega ω \
    Gamma Γ Delta Δ Theta Θ Lambda Λ Xi Ξ Pi Π Sigma Σ Phi Φ Psi Ψ Omega Ω";

impl Label {
    /// Text in which `_{…}` is a subscript and `^{…}` a superscript. A hyphen in a superscript is a
    /// minus sign, and all else appears as typed.
    pub fn markup(text: &str) -> Self {
        let mut label = Self::default();
        let mut rest = text;
        let is_mark = |pair: &[u8]| matches!(pair, b"_{" | b"^{");
        while let Some(start) = rest.as_bytes().windows(2).position(is_mark) {
            let Some((script, after)) = rest[start + 2..].split_once('}') else {
                break;
            };
            let sub = rest[start..].starts_with('_');
            label.push(&rest[..start], Level::Base);
            match sub {
                true => label.push(script, Level::Sub),
                false => label.push(&script.replace('-', "−"), Level::Super),
            }
            rest = after;
        }
        label.push(rest, Level::Base);
        label
    }

    /// [Markup](Self::markup) in which letters that stand alone are italic, as in `Δt` or `R_{0}`.
    pub fn math(text: &str) -> Self {
        let mut label = Self::markup(text);
        // Capital Greek letters are upright by convention.
        let slants = |g: &Glyph| g.character.is_alphabetic() && !('Α'..='Ω').contains(&g.character);
        for word in label
            .glyphs
            .chunk_by_mut(|a, b| slants(a) && slants(b) && a.level == b.level)
        {
            if let [letter] = word
                && slants(letter)
                && letter.level == Level::Base
            {
                letter.cut = Cut::Italic;
            }
        }
        label
    }

    /// The symbol that a name stands for: `rho` is ρ, `mu1` is μ₁, `muN` and `f_max` have
    /// subscripts, and a longer name such as `treatment_rate` is written as words.
    pub fn symbol(name: &str) -> Self {
        static WORDS: LazyLock<Vec<&str>> = LazyLock::new(|| GREEK.split_whitespace().collect());
        let greek = |name: &str| {
            WORDS
                .chunks(2)
                .find(|pair| pair[0] == name)
                .map(|pair| pair[1])
        };
        let stem_ends = name
            .char_indices()
            .skip(1)
            .find(|(_, c)| !c.is_lowercase())
            .map_or(name.len(), |(at, _)| at);
        let (stem, tail) = name.split_at(stem_ends);
        let letter = stem.chars().count() == 1 && !tail.starts_with(char::is_alphabetic);
        match greek(stem).or(letter.then_some(stem)) {
            Some(stem) if name.chars().all(|c| c.is_alphanumeric() || c == '_') => {
                let tail = tail.trim_start_matches('_');
                let mut label = Self::math(stem);
                label.push(&greek(tail).unwrap_or(tail).replace('_', ","), Level::Sub);
                label
            }
            _ => name.replace('_', " ").into(),
        }
    }

    /// A number to six significant digits, with a true minus sign and a power of ten if it needs one.
    pub fn number(value: f64) -> Self {
        let trimmed = |text: &str| text.parse::<f64>().map_or(String::new(), |x| x.to_string());
        let text = format!("{value:.5e}");
        match text.split_once('e') {
            Some(_) if value == 0.0 => "0".into(),
            Some(_) if (1e-4..1e6).contains(&value.abs()) => Self::signed(&trimmed(&text)),
            Some((mantissa, exponent)) => Self::scientific(&trimmed(mantissa), exponent),
            None => Self::signed(&text.replace("inf", "∞")),
        }
    }

    /// Whether there is no text.
    pub fn is_empty(&self) -> bool {
        self.glyphs.is_empty()
    }

    pub(crate) fn signed(number: &str) -> Self {
        Self::markup(&number.replace('-', "−"))
    }

    pub(crate) fn scientific(mantissa: &str, exponent: &str) -> Self {
        match mantissa {
            "1" => Self::signed(&format!("10^{{{exponent}}}")),
            _ => Self::signed(&format!("{mantissa}×10^{{{exponent}}}")),
        }
    }

    pub(crate) fn bold(mut self) -> Self {
        self.glyphs
            .iter_mut()
            .for_each(|glyph| glyph.cut = Cut::Bold);
        self
    }

    fn push(&mut self, text: &str, level: Level) {
        // The typeface lacks most of Unicode's subscripts, and XML forbids control characters.
        let lowered = |c| {
            "₀₁₂₃₄₅₆₇₈₉₊₋ₐₑₒₓₕₖₗₘₙₚₛₜᵢⱼ"
                .chars()
                .zip("0123456789+−aeoxhklmnpstij".chars())
                .find(|p| p.0 == c)
        };
        let raised = |c| {
            "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻"
                .chars()
                .zip("0123456789+−".chars())
                .find(|p| p.0 == c)
        };
        self.glyphs.extend(text.chars().map(|c| {
            let (character, level) = match c {
                _ if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') => (' ', level),
                _ if c.is_ascii() => (c, level),
                _ => lowered(c)
                    .map(|(_, plain)| (plain, Level::Sub))
                    .or(raised(c).map(|(_, plain)| (plain, Level::Super)))
                    .unwrap_or((c, level)),
            };
            Glyph {
                character,
                level,
                cut: Cut::Regular,
            }
        }));
    }

    /// The width in points.
    pub(crate) fn width(&self, size: TextSize) -> f64 {
        self.glyphs.iter().map(|glyph| glyph.width(size)).sum()
    }

    /// Lines no wider than `width`, broken at spaces where there are any. Text that needs more
    /// than `most` lines ends in an ellipsis.
    pub(crate) fn wrap(&self, size: TextSize, width: f64, most: usize) -> Vec<Self> {
        let mut lines = Vec::new();
        let mut rest = self.glyphs.as_slice();
        while !rest.is_empty() {
            let mut used = 0.0;
            let fitting = rest.iter().take_while(|glyph| {
                used += glyph.width(size);
                used <= width + 1e-6
            });
            let fit = fitting.count().max(1);
            if fit < rest.len() && lines.len() + 1 >= most {
                let kept = rest[..fit.saturating_sub(2)].to_vec();
                lines.push(Self { glyphs: kept } + "…");
                break;
            }
            let space = rest
                .get(..=fit)
                .and_then(|line| line.iter().rposition(|g| g.character == ' '));
            let (end, next) = space
                .filter(|&at| at > 0)
                .map_or((fit, fit), |at| (at, at + 1));
            lines.push(Self {
                glyphs: rest[..end].to_vec(),
            });
            rest = &rest[next..];
        }
        lines
    }

    /// Like [`wrap`](Self::wrap), with lines of about one length, so that no word stands alone.
    pub(crate) fn balanced(&self, size: TextSize, width: f64, most: usize) -> Vec<Self> {
        let lines = self.wrap(size, width, most);
        let narrower = (5..10)
            .map(|tenths| width * f64::from(tenths) / 10.0)
            .filter(|&width| width >= self.word_width(size));
        let mut choices = narrower.map(|width| self.wrap(size, width, usize::MAX));
        choices
            .find(|choice| choice.len() == lines.len())
            .unwrap_or(lines)
    }

    /// The width of the widest word.
    pub(crate) fn word_width(&self, size: TextSize) -> f64 {
        let words = self.glyphs.split(|glyph| glyph.character == ' ');
        words
            .map(|word| word.iter().map(|glyph| glyph.width(size)).sum())
            .fold(0.0, f64::max)
    }
}

impl Glyph {
    fn width(&self, size: TextSize) -> f64 {
        font::advance(self.character, self.cut) * size.at(self.level)
    }
}

impl From<&str> for Label {
    fn from(text: &str) -> Self {
        let mut label = Self::default();
        label.push(text, Level::Base);
        label
    }
}

impl From<String> for Label {
    fn from(text: String) -> Self {
        text.as_str().into()
    }
}

impl From<&String> for Label {
    fn from(text: &String) -> Self {
        text.as_str().into()
    }
}

impl<T: Into<Label>> Add<T> for Label {
    type Output = Self;

    fn add(mut self, other: T) -> Self {
        self.glyphs.extend(other.into().glyphs);
        self
    }
}

/// The text, with subscripts and superscripts written as in [`Label::markup`].
impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for run in self.glyphs.chunk_by(|a, b| a.level == b.level) {
            let text: String = run.iter().map(|glyph| glyph.character).collect();
            match run[0].level {
                Level::Base => f.write_str(&text)?,
                Level::Sub => write!(f, "_{{{text}}}")?,
                Level::Super => write!(f, "^{{{text}}}")?,
            }
        }
        Ok(())
    }
}
