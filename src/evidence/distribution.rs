//! The distributions that the checks need. Each function refuses what statrs would panic on.

use statrs::distribution::{ChiSquared, ContinuousCDF, Normal, StudentsT};

/// The levels of real intervals.
const LEVELS: std::ops::RangeInclusive<f64> = 0.5..=0.99999;

/// Past this, Student's t is the normal distribution to three figures.
const MOST_DEGREES_OF_T: f64 = 1000.0;

/// Bounds the work of statrs's series. No synthesis has as many studies.
const MOST_DEGREES_OF_CHI_SQUARED: f64 = 100_000.0;

/// How many standard errors an interval at this level reaches to each side.
pub fn critical_z(level: f64) -> Option<f64> {
    LEVELS.contains(&level).then(|| Normal::standard().inverse_cdf(0.5 + level / 2.0))
}

/// The same, where the standard error is estimated on so many degrees of freedom.
pub fn critical_t(level: f64, degrees: i64) -> Option<f64> {
    let t = student(degrees)?;
    LEVELS.contains(&level).then(|| t.inverse_cdf(0.5 + level / 2.0))
}

/// The two-sided p-value.
pub fn p_of_z(z: f64) -> f64 {
    if z.is_finite() { 2.0 * Normal::standard().sf(z.abs()) } else { 0.0 }
}

/// The two-sided p-value.
pub fn p_of_t(t: f64, degrees: i64) -> f64 {
    match student(degrees) {
        Some(student) if t.is_finite() => 2.0 * student.sf(t.abs()),
        _ => 0.0,
    }
}

/// The chance of a value at least as large.
pub fn p_of_chi_squared(value: f64, degrees: f64) -> Option<f64> {
    let is_usable = (1.0..=MOST_DEGREES_OF_CHI_SQUARED).contains(&degrees) && value.is_finite();
    ChiSquared::new(degrees).ok().filter(|_| is_usable).map(|it| it.sf(value))
}

fn student(degrees: i64) -> Option<StudentsT> {
    StudentsT::new(0.0, 1.0, (degrees as f64).clamp(1.0, MOST_DEGREES_OF_T)).ok()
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
            (0.95, 1, 12.706),
            (0.95, 2, 4.303),
            (0.95, 10, 2.228),
            (0.95, 30, 2.042),
            (0.90, 5, 2.015),
            (0.99, 20, 2.845),
            (0.95, 100, 1.984),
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
    fn extreme_arguments_get_an_answer_or_none() {
        for level in [f64::NAN, -1.0, 0.0, 1.0, 95.0] {
            assert_eq!((critical_z(level), critical_t(level, 5)), (None, None));
        }
        for degrees in [i64::MIN, 1, 2, 3, 50, 999, i64::MAX] {
            for level in [0.5, 0.68, 0.975, 0.99999] {
                assert!(critical_t(level, degrees) > critical_z(level), "{level} {degrees}");
            }
            assert_eq!(p_of_t(1e300, degrees), 0.0);
        }
        assert_eq!(p_of_chi_squared(-1.0, 3.0), Some(1.0));
        assert_eq!(p_of_chi_squared(1e300, 3.0), Some(0.0));
        assert_eq!(p_of_chi_squared(1.0, 1e300), None);
    }
}
