//! The core against published meta-analyses. The expected values are those of metafor 4.8-0
//! (Viechtbauer, 2010), with its iterations run to 1e-12.

use super::EffectMeasure::{
    HazardRatio, MeanDifference, OddsRatio, PetoOddsRatio, RiskDifference, RiskRatio,
    StandardisedMeanDifference,
};
use super::Model::{FixedEffect, MantelHaenszel};
use super::*;

const DL: Model = Model::RandomEffects(Estimator::DerSimonianLaird);
const REML: Model = Model::RandomEffects(Estimator::Reml);
const PM: Model = Model::RandomEffects(Estimator::PauleMandel);

/// BCG vaccine against tuberculosis. Colditz and others, 1994, JAMA 271:698.
#[rustfmt::skip]
const BCG: [[u32; 4]; 13] = [
    [4, 123, 11, 139], [6, 306, 29, 303], [3, 231, 11, 220], [62, 13598, 248, 12867],
    [33, 5069, 47, 5808], [180, 1541, 372, 1451], [8, 2545, 10, 629], [505, 88391, 499, 88391],
    [29, 7499, 45, 7277], [17, 1716, 65, 1665], [186, 50634, 141, 27338], [5, 2498, 3, 2341],
    [27, 16913, 29, 17854],
];

/// Infections from catheters, with zero cells and one trial without events. Niel-Weise and others,
/// 2007, Intensive Care Medicine 33:2058.
#[rustfmt::skip]
const CATHETERS: [[u32; 4]; 18] = [
    [0, 116, 3, 117], [1, 44, 3, 35], [2, 208, 9, 195], [0, 130, 7, 136], [5, 151, 6, 157],
    [1, 98, 4, 139], [1, 174, 3, 177], [1, 74, 2, 39], [1, 97, 19, 103], [1, 113, 2, 122],
    [0, 66, 7, 64], [0, 70, 1, 58], [3, 188, 5, 175], [6, 187, 11, 180], [0, 118, 0, 105],
    [0, 252, 1, 262], [1, 345, 3, 362], [4, 64, 1, 69],
];

/// Days in hospital after a stroke. Normand, 1999, Statistics in Medicine 18:321.
#[rustfmt::skip]
const STROKE: [[u32; 6]; 9] = [
    [55, 47, 155, 75, 64, 156], [27, 7, 31, 29, 4, 32], [64, 17, 75, 119, 29, 71],
    [66, 20, 18, 137, 48, 18], [14, 8, 8, 18, 11, 13], [19, 7, 57, 18, 4, 52],
    [52, 45, 34, 41, 34, 33], [21, 16, 110, 31, 27, 183], [30, 27, 60, 23, 20, 52],
];

fn table(row: [u32; 4]) -> Table {
    let arm = |at: usize| Counts { events: row[at].into(), total: row[at + 1].into() };
    Table { intervention: arm(0), comparator: arm(2) }
}

fn counts(row: [u32; 4]) -> StudyData {
    StudyData::Counts(table(row))
}

fn means(row: [u32; 6]) -> StudyData {
    let row = row.map(f64::from);
    let arm = |at: usize| Summary { mean: row[at], sd: row[at + 1], total: row[at + 2] };
    StudyData::Means(Means { intervention: arm(0), comparator: arm(3) })
}

#[track_caller]
fn assert_six_digits<const N: usize>(found: [f64; N], expected: [f64; N]) {
    let agree = found.iter().zip(expected).all(|(it, to)| (it - to).abs() <= to.abs() * 1e-6);
    assert!(agree, "found {found:?}, expected {expected:?}");
}

/// Each answer is the estimate, its standard error, tau squared, Q and I squared.
#[track_caller]
fn assert_pools(studies: &[StudyData], answers: &[(EffectMeasure, Model, [f64; 5])]) {
    for &(measure, model, expected) in answers {
        let Pooled { effect, tau_squared, q, i_squared, .. } =
            pool(measure, model, studies).unwrap();
        let found = [effect.estimate, effect.standard_error(), tau_squared, q, i_squared];
        assert_six_digits(found, expected);
    }
}

#[test]
#[expect(clippy::unreadable_literal, reason = "the digits stand as metafor prints them")]
fn each_model_gives_metafors_answer() {
    assert_pools(
        &BCG.map(counts),
        &[
            (RiskRatio, FixedEffect, [-0.4302852, 0.04049875, 0.0, 152.233, 92.11735]),
            (RiskRatio, DL, [-0.7141172, 0.1787421, 0.3087603, 152.233, 92.11735]),
            (RiskRatio, REML, [-0.7145323, 0.1797815, 0.3132433, 152.233, 92.22138]),
            (RiskRatio, PM, [-0.7149682, 0.1808922, 0.3180685, 152.233, 92.33034]),
            (RiskRatio, MantelHaenszel, [-0.4537096, 0.03933737, 0.0, 152.5676, 92.13463]),
            (OddsRatio, FixedEffect, [-0.4361391, 0.04226546, 0.0, 163.1649, 92.64548]),
            (OddsRatio, DL, [-0.7473923, 0.1922628, 0.3663434, 163.1649, 92.64548]),
            (OddsRatio, REML, [-0.7451778, 0.1860279, 0.337772, 163.1649, 92.07269]),
            (OddsRatio, PM, [-0.7454604, 0.1867903, 0.3412051, 163.1649, 92.14619]),
            (OddsRatio, MantelHaenszel, [-0.473411, 0.04100778, 0.0, 163.9426, 92.68036]),
            (RiskDifference, MantelHaenszel, [-0.003288182, 0.0002866567, 0.0, 386.7759, 96.89743]),
            (PetoOddsRatio, FixedEffect, [-0.4744463, 0.04065908, 0.0, 167.7302, 92.84565]),
        ],
    );
    assert_pools(
        &CATHETERS.map(counts),
        &[
            (RiskRatio, FixedEffect, [-0.9256944, 0.2303189, 0.0, 15.19028, 0.0]),
            (RiskRatio, DL, [-0.9256944, 0.2303189, 0.0, 15.19028, 0.0]),
            (RiskRatio, REML, [-0.9294973, 0.2322151, 0.008551373, 15.19028, 0.8953052]),
            (RiskRatio, PM, [-0.9256944, 0.2303189, 0.0, 15.19028, 0.0]),
            (RiskRatio, MantelHaenszel, [-1.118307, 0.210163, 0.0, 15.88965, 0.0]),
            (OddsRatio, FixedEffect, [-0.9664273, 0.2362422, 0.0, 15.81191, 0.0]),
            (OddsRatio, DL, [-0.9664273, 0.2362422, 0.0, 15.81191, 0.0]),
            (OddsRatio, REML, [-0.9803839, 0.2434757, 0.03556714, 15.81191, 3.459839]),
            (OddsRatio, PM, [-0.9664273, 0.2362422, 0.0, 15.81191, 0.0]),
            (OddsRatio, MantelHaenszel, [-1.148577, 0.2144304, 0.0, 16.4064, 2.47707]),
            (PetoOddsRatio, FixedEffect, [-1.105745, 0.1915873, 0.0, 18.73451, 14.59611]),
        ],
    );
    assert_pools(
        &STROKE.map(means),
        &[
            (MeanDifference, FixedEffect, [-3.463613, 0.7648275, 0.0, 238.9158, 96.65154]),
            (MeanDifference, REML, [-15.10603, 8.946553, 684.6462, 238.9158, 98.97127]),
            (
                StandardisedMeanDifference,
                FixedEffect,
                [-0.4106114, 0.06160275, 0.0, 123.7293, 93.53427],
            ),
            (
                StandardisedMeanDifference,
                REML,
                [-0.5371083, 0.3086615, 0.7908429, 123.7293, 95.49494],
            ),
        ],
    );

    // For this Q alone, metafor corrects the studies' differences and leaves out those with no events.
    let Pooled { effect, .. } =
        pool(RiskDifference, MantelHaenszel, &CATHETERS.map(counts)).unwrap();
    assert_six_digits([effect.estimate, effect.standard_error()], [-0.02426219, 0.004224309]);

    // Steurer and others, 2006, Cochrane review CD004270.
    let reported = [
        [0.5532, 0.2813, 1.0878],
        [0.9239, 0.7919, 1.078],
        [0.789, 0.595, 1.0463],
        [1.177, 0.6386, 2.1695],
    ];
    assert_pools(
        &reported.map(|[estimate, lower, upper]| StudyData::Reported { estimate, lower, upper }),
        &[(HazardRatio, DL, [-0.1351084, 0.08551057, 0.00604199, 3.623874, 17.21566])],
    );
}

#[test]
fn intervals_and_weights_are_metafors_with_and_without_hartung_knapp() {
    let numbers = |pooled: &Pooled| {
        let ([low, high], [least, most]) =
            (pooled.interval(0.95).unwrap(), pooled.prediction_interval(0.95).unwrap());
        [low, high, least, most, pooled.p(), pooled.weights[0]]
    };
    let effects = BCG.map(|row| table(row).log_risk_ratio().unwrap());
    let pooled = Pooled::random_effects(&effects, Estimator::Reml).unwrap();
    assert_six_digits(
        numbers(&pooled),
        [-1.066_898, -0.362_167, -1.866_692, 0.437_627_5, 7.054_258e-5, 0.050_594_83],
    );
    assert_six_digits(
        numbers(&pooled.with_hartung_knapp(&effects).unwrap()),
        [-1.108_444, -0.320_621, -1.996_017, 0.566_952_1, 0.001_920_015, 0.050_594_83],
    );
}

#[test]
fn the_tests_of_a_table_give_the_p_values_of_r() {
    let tests = [Table::p_of_pearson, Table::p_of_yates, Table::p_of_fisher];
    let found = tests.map(|test| test(table(BCG[0])).unwrap());
    assert_six_digits(found, [0.105_040_1, 0.175_585_1, 0.118_248_5]);
}

#[test]
fn a_study_that_is_not_estimable_keeps_its_place_with_no_weight() {
    for model in [FixedEffect, MantelHaenszel, REML] {
        let pooled = pool(RiskRatio, model, &CATHETERS.map(counts)).unwrap();
        assert_eq!((pooled.studies, pooled.weights.len(), pooled.weights[14]), (17, 18, 0.0));
        assert_six_digits([pooled.weights.iter().sum()], [1.0]);
    }
    assert_eq!(counts([0, 118, 0, 105]).effect(RiskDifference).unwrap().estimate, 0.0);
}

#[test]
fn what_cannot_be_worked_out_is_none() {
    let reported = |estimate, lower, upper| StudyData::Reported { estimate, lower, upper };
    for (study, measure) in [
        (counts([5, 5, 7, 7]), OddsRatio),
        (counts([6, 5, 1, 7]), RiskDifference),
        (counts([0, 0, 1, 7]), RiskRatio),
        (counts([1, 5, 1, 7]), HazardRatio),
        (means([1, 0, 5, 2, 0, 5]), MeanDifference),
        (means([1, 0, 5, 2, 0, 5]), StandardisedMeanDifference),
        (reported(0.1, 0.0, 2.0), RiskRatio),
        (reported(1.0, 2.0, 0.5), RiskRatio),
    ] {
        assert_eq!(pool(measure, REML, &[study]), None, "{study:?}");
    }
    assert_eq!(pool(MeanDifference, MantelHaenszel, &STROKE.map(means)), None);
}

#[test]
fn one_study_pools_to_itself() {
    let study = counts(BCG[0]);
    for model in [FixedEffect, MantelHaenszel, DL, REML, PM] {
        let (pooled, own) = (pool(OddsRatio, model, &[study]).unwrap(), study.effect(OddsRatio));
        assert_six_digits([pooled.effect.z()], [own.unwrap().z()]);
        assert_eq!((pooled.tau_squared, pooled.i_squared, pooled.p_of_q()), (0.0, 0.0, None));
    }
}
