//! Critical values and p-values. Each function refuses what statrs would panic on.

use std::ops::RangeInclusive;

use statrs::distribution::{ContinuousCDF, Normal};
use statrs::function::beta::checked_beta_reg;
use statrs::function::gamma::checked_gamma_ur;

/// The levels of real intervals.
const LEVELS: RangeInclusive<f64> = 0.5..=0.99999;

/// The upper limit bounds the work of statrs's series. At it, Student's t is the normal
/// distribution to five figures.
const DEGREES: RangeInclusive<f64> = 1.0..=100_000.0;

/// How many standard errors an interval at this level reaches to each side.
pub fn critical_z(level: f64) -> Option<f64> {
    LEVELS.contains(&level).then(|| Normal::standard().inverse_cdf(0.5 + level / 2.0))
}

/// The same, where the standard error is estimated on so many degrees of freedom.
pub fn critical_t(level: f64, degrees: f64) -> Option<f64> {
    const MOST_STEPS: usize = 30;
    // The logarithm of p is nearly straight in that of t, so the secant method needs few steps.
    let miss = |log_t: f64| (p_of_t(log_t.exp(), degrees) / (1.0 - level)).ln();
    let start = critical_z(level)?.ln();
    let (mut last, mut next) = ((start, miss(start)), start + 0.01);
    for _ in 0..MOST_STEPS {
        let missed = miss(next);
        if missed.abs() < 1e-9 {
            break;
        }
        (last, next) = ((next, missed), next - missed * (next - last.0) / (missed - last.1));
    }
    Some(next.exp())
}

/// The two-sided p-value.
pub fn p_of_z(z: f64) -> f64 {
    if z.is_finite() { 2.0 * Normal::standard().sf(z.abs()) } else { 0.0 }
}

/// The two-sided p-value. Fewer degrees of freedom than one count as one.
pub fn p_of_t(t: f64, degrees: f64) -> f64 {
    p_of_f(t * t, 1.0, degrees.max(*DEGREES.start())).unwrap_or(0.0)
}

/// The chance of a value at least as large.
pub fn p_of_f(value: f64, numerator_degrees: f64, denominator_degrees: f64) -> Option<f64> {
    if !DEGREES.contains(&numerator_degrees) || denominator_degrees < 1.0 || value.is_nan() {
        return None;
    }
    let denominator_degrees = denominator_degrees.min(*DEGREES.end());
    let share = denominator_degrees / (denominator_degrees + numerator_degrees * value.max(0.0));
    checked_beta_reg(denominator_degrees / 2.0, numerator_degrees / 2.0, share).ok()
}

/// The chance of a value at least as large.
pub fn p_of_chi_squared(value: f64, degrees: f64) -> Option<f64> {
    if !DEGREES.contains(&degrees) || !value.is_finite() {
        return None;
    }
    if value < f64::MIN_POSITIVE {
        return Some(1.0);
    }
    checked_gamma_ur(degrees / 2.0, value / 2.0).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    // The figures are those of any printed table of critical values, to its three decimals.

    #[test]
    fn the_normal_distribution_matches_its_table() {
        for (level, z) in
            [(0.80, 1.282), (0.90, 1.645), (0.95, 1.960), (0.99, 2.576), (0.999, 3.291)]
        {
            assert!((critical_z(level).unwrap() - z).abs() < 0.0005, "{level}");
            assert!((p_of_z(-z) / (1.0 - level) - 1.0).abs() < 0.003, "{z}");
        }
    }

    #[test]
    fn students_t_matches_its_table() {
        for (level, degrees, t) in [
            (0.95, 1.0, 12.706),
            (0.95, 2.0, 4.303),
            (0.95, 10.0, 2.228),
            (0.95, 30.0, 2.042),
            (0.90, 5.0, 2.015),
            (0.99, 20.0, 2.845),
            (0.95, 100.0, 1.984),
        ] {
            assert!((critical_t(level, degrees).unwrap() - t).abs() < 0.0005, "{level} {degrees}");
            assert!((p_of_t(t, degrees) / (1.0 - level) - 1.0).abs() < 0.003, "{t} {degrees}");
        }
    }

    #[test]
    fn chi_squared_matches_its_table() {
        for (p, degrees, value) in [
            (0.05, 1.0, 3.841),
            (0.05, 2.0, 5.991),
            (0.10, 5.0, 9.236),
            (0.01, 10.0, 23.209),
            (0.001, 6.0, 22.458),
            (0.05, 100.0, 124.342),
        ] {
            assert!((p_of_chi_squared(value, degrees).unwrap() / p - 1.0).abs() < 0.001, "{value}");
        }
    }

    #[test]
    fn the_f_distribution_matches_its_table() {
        for (p, [numerator, denominator], value) in
            [(0.05, [1.0, 10.0], 4.965), (0.05, [3.0, 20.0], 3.098), (0.01, [5.0, 30.0], 3.699)]
        {
            assert!((p_of_f(value, numerator, denominator).unwrap() / p - 1.0).abs() < 0.002);
        }
    }

    #[test]
    fn extreme_arguments_get_an_answer_or_none() {
        for level in [f64::NAN, -1.0, 0.0, 1.0, 95.0] {
            assert_eq!((critical_z(level), critical_t(level, 5.0)), (None, None));
        }
        for degrees in [f64::MIN, f64::NAN, 1.0, 2.0, 3.5, 50.0, 999.0, 1e4, f64::INFINITY] {
            for level in [0.5, 0.68, 0.975, 0.99999] {
                assert!(critical_t(level, degrees) > critical_z(level), "{level} {degrees}");
            }
            assert_eq!([p_of_t(1e300, degrees), p_of_t(5e-324, degrees)], [0.0, 1.0]);
        }
        assert_eq!(p_of_chi_squared(-1.0, 3.0), Some(1.0));
        assert_eq!(p_of_chi_squared(5e-324, 3.0), Some(1.0));
        assert_eq!(p_of_f(5e-324, 3.0, 4.0), Some(1.0));
        assert_eq!(p_of_f(f64::MAX, 3.0, 4.0).map(f64::round), Some(0.0));
        assert_eq!(p_of_f(1.0, 0.0, 4.0), None);
        assert_eq!(p_of_chi_squared(1e300, 3.0), Some(0.0));
        assert_eq!(p_of_chi_squared(1.0, 1e300), None);
    }
}
