//! Targets, and the Markdown table that reports on them.

use std::fmt;

use crate::measure::Measurement;

pub const HEADER: &str = "\
| row | what is compared | figures | result | target | holds |
| --- | --- | --- | ---: | --- | --- |";

#[derive(Clone, Copy)]
pub enum Target {
    AtLeast(f64),
    AtMost(f64),
    /// The figure is only reported.
    None,
}

/// One target, with what was measured for it.
pub struct Line {
    label: &'static str,
    figures: String,
    result: f64,
    unit: &'static str,
    target: Target,
}

impl Line {
    /// The time of `a` over that of `b`.
    pub fn time_ratio(label: &'static str, a: Measurement, b: Measurement, target: Target) -> Self {
        let milliseconds = [a, b].map(|measured| measured.median_seconds * 1e3);
        let mut line = Self::ratio(label, milliseconds, "ms", target);
        let [a, b] = [a, b].map(|measured| measured.median_cpu_seconds * 1e3);
        line.figures += &format!(" (CPU {a:.1} / {b:.1})");
        line
    }

    /// The peak memory of `a` over that of `b`.
    pub fn memory_ratio(
        label: &'static str,
        a: Measurement,
        b: Measurement,
        target: Target,
    ) -> Self {
        Self::ratio(label, [a.peak_megabytes, b.peak_megabytes], "MB", target)
    }

    /// Peak memory against a target in megabytes.
    pub fn memory(label: &'static str, measured: Measurement, target: Target) -> Self {
        Self {
            label,
            figures: measured.to_string(),
            result: measured.peak_megabytes,
            unit: " MB",
            target,
        }
    }

    /// Time against a target in seconds.
    pub fn time(label: &'static str, measured: Measurement, target: Target) -> Self {
        Self {
            result: measured.median_seconds,
            unit: " s",
            ..Self::memory(label, measured, target)
        }
    }

    fn ratio(label: &'static str, [a, b]: [f64; 2], unit: &str, target: Target) -> Self {
        Self {
            label,
            figures: format!("{a:.1} {unit} / {b:.1} {unit}"),
            result: a / b,
            unit: "×",
            target,
        }
    }

    pub fn holds(&self) -> bool {
        match self.target {
            Target::AtLeast(bound) => self.result >= bound,
            Target::AtMost(bound) => self.result <= bound,
            Target::None => true,
        }
    }

    pub fn to_markdown(&self, row: &str) -> String {
        let Self { label, figures, result, unit, target } = self;
        let verdict = match target {
            Target::None => "|".to_owned(),
            _ if self.holds() => format!("{target}{unit} | yes"),
            _ => format!("{target}{unit} | **no**"),
        };
        format!("| {row} | {label} | {figures} | {result:.2}{unit} | {verdict} |")
    }
}

pub fn not_measured(row: &str) -> String {
    format!("| {row} | could not be measured | | | | **no** |")
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::AtLeast(bound) => write!(f, "at least {bound}"),
            Self::AtMost(bound) => write!(f, "at most {bound}"),
            Self::None => Ok(()),
        }
    }
}
