//! Reads and writes dates and times as FHIRPath and FHIR spell them.

use std::fmt;

use jiff::civil::DateTime;

use super::{EARLIEST_ZONE, PARTS, Precision, Temporal, TemporalKind};

impl Temporal {
    /// Reads FHIRPath's forms, which include FHIR's. The date must exist.
    pub fn parse(text: &str, kind: TemporalKind) -> Option<Self> {
        let parts = match kind {
            TemporalKind::Date => &PARTS[..3],
            TemporalKind::DateTime => &PARTS[..],
            TemporalKind::Time => &PARTS[3..],
        };
        let (mut values, mut precision, mut rest) = ([2000, 1, 1, 0, 0, 0], None, text);
        for &(part, mark, _) in parts {
            let Some(after) = rest.strip_prefix(if precision.is_none() { "" } else { mark }) else {
                break;
            };
            (values[part as usize], rest) =
                figures(after, if part == Precision::Year { 4 } else { 2 })?;
            precision = Some(part);
        }
        let precision = precision?;
        let (mut nanosecond, mut fraction_figures) = (0, 0);
        if precision == Precision::Second
            && let Some(after) = rest.strip_prefix('.')
        {
            let written = after.bytes().take_while(u8::is_ascii_digit).count();
            fraction_figures = written.min(9);
            nanosecond =
                figures(after, fraction_figures)?.0 * 10_i32.pow(9 - fraction_figures as u32);
            rest = &after[written..];
        }
        let zone = match rest {
            "" => None,
            _ if kind == TemporalKind::DateTime && precision >= Precision::Hour => {
                Some(zone(rest)?)
            }
            _ => return None,
        };
        let [year, month, day, hour, minute, second] = values;
        let second = if second == 60 { 59 } else { second };
        let civil = DateTime::new(
            year as i16,
            month as i8,
            day as i8,
            hour as i8,
            minute as i8,
            second as i8,
            nanosecond,
        )
        .ok()?;
        let temporal = Self {
            kind,
            precision,
            civil,
            fraction_figures: fraction_figures as u8,
            zone,
            zone_is_z: rest == "Z",
        };
        (year > 0).then_some(temporal)
    }
}

/// The number that the first `count` characters spell, and the rest.
fn figures(text: &str, count: usize) -> Option<(i32, &str)> {
    let (head, rest) = text.split_at_checked(count)?;
    head.bytes().all(|byte| byte.is_ascii_digit()).then_some((head.parse().ok()?, rest))
}

fn zone(text: &str) -> Option<i16> {
    if text == "Z" {
        return Some(0);
    }
    let (hours, rest) = figures(text.strip_prefix(['+', '-'])?, 2)?;
    let (minutes, rest) = figures(rest.strip_prefix(':')?, 2)?;
    let east = (hours * 60 + minutes) as i16;
    (rest.is_empty() && minutes < 60 && east <= EARLIEST_ZONE).then_some(if text.starts_with('-') {
        -east
    } else {
        east
    })
}

impl fmt::Display for Temporal {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        for (part, mark, _) in PARTS {
            let mark =
                if self.kind == TemporalKind::Time && part == Precision::Hour { "" } else { mark };
            if let Some(value) = self.part(part) {
                write!(
                    formatter,
                    "{mark}{value:0width$}",
                    width = if part == Precision::Year { 4 } else { 2 }
                )?;
            }
        }
        if self.fraction_figures > 0 {
            write!(
                formatter,
                ".{:.*}",
                self.fraction_figures.into(),
                format!("{:09}", self.civil.subsec_nanosecond())
            )?;
        }
        match self.zone {
            None => Ok(()),
            Some(_) if self.zone_is_z => formatter.write_str("Z"),
            Some(east) => write!(
                formatter,
                "{}{:02}:{:02}",
                if east < 0 { '-' } else { '+' },
                east.abs() / 60,
                east.abs() % 60
            ),
        }
    }
}
