//! The moments that a date or time can mean, given how precisely it is written.

use jiff::SignedDuration;

use super::{EARLIEST_ZONE, LATEST_ZONE, PARTS, Precision, Temporal, TemporalKind};

const DATE_FIGURES: i32 = 8;
const ALL_FIGURES: i32 = 17;

impl Temporal {
    /// How many figures are written.
    pub fn figures(self) -> i32 {
        PARTS[self.precision as usize].2 + i32::from(self.fraction_figures)
            - self.unwritten_figures()
    }

    fn unwritten_figures(self) -> i32 {
        if self.kind == TemporalKind::Time { DATE_FIGURES } else { 0 }
    }

    /// The latest or earliest moment that this can mean, to so many figures.
    pub fn boundary(self, is_high: bool, figures: Option<i32>) -> Option<Self> {
        let most = if self.kind == TemporalKind::Date { DATE_FIGURES } else { ALL_FIGURES };
        let figures =
            figures.map_or(most, |figures| figures.saturating_add(self.unwritten_figures()));
        let (precision, ..) = *PARTS
            .iter()
            .find(|part| part.2 == figures || part.2 + 3 == figures && figures == ALL_FIGURES)?;
        if figures <= self.unwritten_figures() {
            return None;
        }
        let last_moment = match self.precision {
            Precision::Year => self.civil.last_of_year().end_of_day(),
            Precision::Month => self.civil.last_of_month().end_of_day(),
            Precision::Day => self.civil.end_of_day(),
            // FHIR has no times without minutes, and HL7's suite reads 08 as 08:00.
            Precision::Hour | Precision::Minute => {
                self.civil.saturating_add(SignedDuration::from_nanos(59_999_999_999))
            }
            Precision::Second => self.civil.saturating_add(SignedDuration::from_nanos(
                10_i64.pow(9 - u32::from(self.fraction_figures)) - 1,
            )),
        };
        let civil = if is_high { last_moment } else { self.civil };
        let fraction_figures = if figures == ALL_FIGURES { 3 } else { 0 };
        let nanosecond =
            if fraction_figures == 0 { 0 } else { i32::from(civil.millisecond()) * 1_000_000 };
        let kind = if self.kind == TemporalKind::Date && precision > Precision::Day {
            TemporalKind::DateTime
        } else {
            self.kind
        };
        let open_zone = (kind == TemporalKind::DateTime).then_some(if is_high {
            LATEST_ZONE
        } else {
            EARLIEST_ZONE
        });
        let civil = civil.with().subsec_nanosecond(nanosecond).build().ok()?;
        Some(
            Self { kind, civil, fraction_figures, zone: self.zone.or(open_zone), ..self }
                .cut_to(precision),
        )
    }
}
