//! Numbers as people write them, as exact fractions.

/// Past this many digits a number was worked out by a spreadsheet, and stands for a fraction such as 5/3.
const TYPED_DIGITS: u64 = 100_000_000_000;
const LARGEST_DENOMINATOR: i128 = 100_000;

/// A fraction in lowest terms, with a positive denominator.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct ExactNumber(pub i128, pub i128);

impl ExactNumber {
    pub fn new(numerator: i128, denominator: i128) -> Self {
        match gcd(numerator.abs(), denominator) {
            1 => Self(numerator, denominator),
            common => Self(numerator / common, denominator / common),
        }
    }

    pub const ZERO: Self = Self(0, 1);
    pub const ONE: Self = Self(1, 1);

    /// These three give `None` for what cannot be held.
    pub fn plus(self, Self(c, d): Self) -> Option<Self> {
        let Self(a, b) = self;
        Some(Self::new(a.checked_mul(d)?.checked_add(c.checked_mul(b)?)?, b.checked_mul(d)?))
    }

    pub fn times(self, Self(c, d): Self) -> Option<Self> {
        Some(Self::new(self.0.checked_mul(c)?, self.1.checked_mul(d)?))
    }

    pub fn over(self, Self(c, d): Self) -> Option<Self> {
        (c > 0).then(|| self.times(Self(d, c)))?
    }

    pub fn ceiling(self) -> i128 {
        -(-self.0).div_euclid(self.1)
    }

    /// The simplest fraction that agrees with this one in twelve digits, if there is a simple one.
    fn simplified(self) -> Self {
        let (Self(mut a, mut b), mut before, mut latest) = (self, Self(0, 1), Self(1, 0));
        while b != 0 && latest.1 <= LARGEST_DENOMINATOR {
            let error = |Self(c, d)| Some(c.checked_mul(self.1)?.abs_diff(d.checked_mul(self.0)?));
            let bound =
                self.0.unsigned_abs().saturating_mul(latest.1 as u128) / u128::from(TYPED_DIGITS);
            if latest.1 > 0 && error(latest).is_some_and(|error| error <= bound) {
                return latest;
            }
            let whole = a.div_euclid(b);
            let next = |own: i128, older| whole.saturating_mul(own).saturating_add(older);
            (before, latest) = (latest, Self(next(latest.0, before.0), next(latest.1, before.1)));
            (a, b) = (b, a.rem_euclid(b));
        }
        self
    }
}

pub(super) fn gcd(mut a: i128, mut b: i128) -> i128 {
    while b > 1 {
        (a, b) = (b, a % b);
    }
    if b == 1 { 1 } else { a }
}

pub(super) fn digits<T: std::str::FromStr>(text: &str) -> Option<T> {
    text.bytes().all(|byte| byte.is_ascii_digit()).then(|| text.parse().ok())?
}

/// A number with the `decimal` mark, and `group`, a space or an apostrophe between its thousands.
pub(super) fn number(text: &str, (decimal, group): (char, char)) -> Option<ExactNumber> {
    let (sign, text) = match text.strip_prefix('-') {
        Some(rest) => (-1, rest),
        None => (1, text.strip_prefix('+').unwrap_or(text)),
    };
    let (text, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let exponent = exponent.parse::<i32>().ok().filter(|exponent| (-12..=12).contains(exponent))?;
    let (whole, fraction) = text.split_once(decimal).unwrap_or((text, ""));
    let mut groups = whole.split([group, ' ', '\'', '’']);
    let first = groups.next()?;
    let may_lead = (1..=3).contains(&first.len()) && !first.starts_with('0') && exponent == 0;
    if whole.len() + fraction.len() == 0 || !groups.clone().all(|it| may_lead && it.len() == 3) {
        return None;
    }
    let fraction = fraction.trim_end_matches('0');
    let mut figures = [first].into_iter().chain(groups).chain([fraction]).flat_map(str::chars);
    let append = |sum: u64, c: char| sum.checked_mul(10)?.checked_add(c.to_digit(10)?.into());
    let mantissa = figures.try_fold(0, append)?;
    let power = |exponent: i32| 10_i128.pow(exponent.clamp(0, 32) as u32);
    let exponent = Some(exponent - fraction.len() as i32).filter(|&exponent| exponent >= -32)?;
    let exact = ExactNumber::new(sign * i128::from(mantissa) * power(exponent), power(-exponent));
    Some(if mantissa > TYPED_DIGITS && fraction.len() > 6 { exact.simplified() } else { exact })
}

/// h:mm or h:mm:ss, in seconds.
pub(super) fn hours(text: &str) -> Option<ExactNumber> {
    let (hours, rest) = text.split_once(':')?;
    let (minutes, seconds) = rest.split_once(':').unwrap_or((rest, "00"));
    let (seconds, fraction) = seconds.split_once(['.', ',']).unwrap_or((seconds, "0"));
    let sixtieths = |part: &str| digits::<i128>(part).filter(|&it| it < 60 && part.len() == 2);
    let whole =
        i128::from(digits::<u32>(hours)?) * 3600 + sixtieths(minutes)? * 60 + sixtieths(seconds)?;
    let scale = (fraction.len() <= 9).then(|| 10_i128.pow(fraction.len() as u32))?;
    Some(ExactNumber::new(whole * scale + digits::<i128>(fraction)?, scale))
}
