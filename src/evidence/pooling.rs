//! Meta-analysis by inverse variance.

/// One study's result, on the scale where its interval is symmetric.
#[derive(Clone, Copy)]
pub struct Observation {
    pub effect: f64,
    pub variance: f64,
}

pub fn fixed_effect(studies: &[Observation]) -> f64 {
    weighted_mean(studies, 0.0)
}

/// By the method of DerSimonian and Laird.
pub fn random_effects(studies: &[Observation]) -> f64 {
    let fixed = fixed_effect(studies);
    let sum = |term: &dyn Fn(&Observation) -> f64| studies.iter().map(term).sum::<f64>();
    let q = sum(&|study| (study.effect - fixed).powi(2) / study.variance);
    let weight = sum(&|study| study.variance.recip());
    let squared_weight = sum(&|study| study.variance.powi(-2));
    let tau_squared = (q - (studies.len() as f64 - 1.0)) / (weight - squared_weight / weight);
    weighted_mean(studies, if studies.len() > 1 { tau_squared.max(0.0) } else { 0.0 })
}

fn weighted_mean(studies: &[Observation], tau_squared: f64) -> f64 {
    let weights = || studies.iter().map(|study| (study.variance + tau_squared).recip());
    weights().zip(studies).map(|(weight, study)| weight * study.effect).sum::<f64>()
        / weights().sum::<f64>()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn heterogeneity_evens_out_the_weights() {
        // The weights are 4 and 1, so Q is 20 and tau squared 19 / 1.6.
        let studies =
            [(0.0, 0.25), (5.0, 1.0)].map(|(effect, variance)| Observation { effect, variance });
        assert_eq!(fixed_effect(&studies), 1.0);
        assert!((random_effects(&studies) - 2.425).abs() < 1e-12);
    }
}
