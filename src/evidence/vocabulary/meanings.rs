//! The smaller sets of meanings.

use serde::Deserialize;

/// What a description, a note or a model can say of how a number was reached.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Method {
    /// Words that only seem to name a method.
    Boilerplate,
    /// A test that is not for no effect on both sides.
    OneSidedOrMargin,
    /// A test of heterogeneity, interaction or trend.
    OtherQuestion,
    /// A p-value that allows for several tests.
    Multiplicity,
    /// A share that is no quotient of its counts.
    Modelled,
    /// A share or mean that need not be that of the sample.
    Estimated,
    /// A share that is the middle of several.
    Average,
    Crude,
    Adjusted,
    /// An analysis that does not take the participants as independent, such as a paired one.
    Dependent,
    /// An interval that is not a number of standard errors to each side.
    NotWald,
    /// A test of counts that is not Wald's, such as Pearson's.
    TestOfCounts,
    /// An effect that was worked out from another.
    Derived,
    /// A synthesis whose interval is from Student's t, on the number of studies.
    KnappHartung,
    InverseVariance,
    MantelHaenszel,
    DersimonianLaird,
    Reml,
    PauleMandel,
    /// An estimator of tau squared that the statistics core does not have.
    OtherEstimator,
    /// A synthesis that cannot be worked out again from its studies' intervals.
    OtherPooling,
    /// A result for a part of the participants or studies.
    Subgroup,
    NetEffect,
    Crossover,
    /// A percentage that is no share of a whole.
    Change,
    /// A mean of changes, and not of final values.
    FromBaseline,
    FixedEffect,
    RandomEffects,
    /// A number that was set, and not found.
    Threshold,
}

/// What a word says of the number beside it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Word {
    Link,
    Qualifier,
    Time,
}

/// The part that a variable plays in an Evidence.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Role {
    Population,
    Exposure,
    ReferenceExposure,
    Outcome,
}

/// What a Composition's section holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum SectionCode {
    SummaryOfFindings,
    /// A row of a summary of findings. The rest are its cells.
    Outcome,
    Comparator,
    Intervention,
    CalculatedIntervention,
    Effect,
    Total,
    Certainty,
    SampleSize,
    /// What the row concludes.
    Assertion,
}

/// What a count in a participant flow counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Milestone {
    Started,
    Completed,
    NotCompleted,
    Reasons,
}
