//! The present moment, the parts of a date or time, and the time between two.

use super::call::Call;
use super::signature::{DECIMAL, Function, INTEGER, Parameter, Returns};
use crate::fhirpath::error::{Error, Result};
use crate::fhirpath::value::{
    Collection, Number, Precision, Temporal, TemporalKind, TimeUnit, Value,
};
use crate::wording;

const MOMENT: &[&str] = &["Date", "DateTime", "Time"];

pub const FUNCTIONS: &[Function] = &[
    Function::new("now", Returns::System("DateTime"), |call| Ok(now(call, TemporalKind::DateTime))),
    Function::new("today", Returns::System("Date"), |call| Ok(now(call, TemporalKind::Date))),
    Function::new("timeOfDay", Returns::System("Time"), |call| Ok(now(call, TemporalKind::Time))),
    Function::new("yearOf", INTEGER, |call| part(call, |it| it.part(Precision::Year))).on(MOMENT),
    Function::new("monthOf", INTEGER, |call| part(call, |it| it.part(Precision::Month))).on(MOMENT),
    Function::new("dayOf", INTEGER, |call| part(call, |it| it.part(Precision::Day))).on(MOMENT),
    Function::new("hourOf", INTEGER, |call| part(call, |it| it.part(Precision::Hour))).on(MOMENT),
    Function::new("minuteOf", INTEGER, |call| part(call, |it| it.part(Precision::Minute)))
        .on(MOMENT),
    Function::new("secondOf", INTEGER, |call| part(call, |it| it.part(Precision::Second)))
        .on(MOMENT),
    Function::new("millisecondOf", INTEGER, |call| part(call, Temporal::millisecond)).on(MOMENT),
    Function::new("timezoneOffsetOf", DECIMAL, |call| extract(call, zone_in_hours)).on(MOMENT),
    Function::new("dateOf", Returns::System("Date"), |call| half(call, TemporalKind::Date))
        .on(MOMENT),
    Function::new("timeOf", Returns::System("Time"), |call| half(call, TemporalKind::Time))
        .on(MOMENT),
    Function::new("duration", INTEGER, |call| interval(call, Temporal::periods_until))
        .on(MOMENT)
        .takes(&[Parameter::Any, Parameter::String]),
    Function::new("difference", INTEGER, |call| interval(call, Temporal::boundaries_until))
        .on(MOMENT)
        .takes(&[Parameter::Any, Parameter::String]),
];

fn now<'a>(call: &Call<'_, 'a>, kind: TemporalKind) -> Collection<'a> {
    call.environment.cache.now().to_kind(kind).map(Value::Temporal).into()
}

/// What is no date or time has no parts.
fn extract<'a>(
    call: &Call<'_, 'a>,
    read: impl Fn(Temporal) -> Option<Value<'a>>,
) -> Result<Collection<'a>> {
    call.map_value(|value| match value {
        Value::Temporal(temporal) => Ok(read(temporal)),
        _ => Ok(None),
    })
}

fn part<'a>(call: &Call<'_, 'a>, read: fn(Temporal) -> Option<i64>) -> Result<Collection<'a>> {
    extract(call, |temporal| read(temporal).map(|part| Value::Integer(part as i32)))
}

fn half<'a>(call: &Call<'_, 'a>, kind: TemporalKind) -> Result<Collection<'a>> {
    let has_date = |temporal: &Temporal| temporal.kind != TemporalKind::Time;
    extract(call, |temporal| Some(temporal).filter(has_date)?.to_kind(kind).map(Value::Temporal))
}

fn zone_in_hours<'a>(temporal: Temporal) -> Option<Value<'a>> {
    let hours = Number::from(i64::from(temporal.zone()?)).divide(60.into())?.trimmed();
    let with_a_place = || hours.multiply(Number::parse("1.0")?);
    if hours.places() == 0 { with_a_place() } else { Some(hours) }.map(Value::Decimal)
}

fn interval<'a>(
    call: &Call<'_, 'a>,
    measure: fn(Temporal, Temporal, TimeUnit) -> Option<i64>,
) -> Result<Collection<'a>> {
    let moment = |collection: &Collection<'a>| match collection.system_value()? {
        Some(Value::Temporal(temporal)) => Ok(Some(temporal)),
        Some(other) => Err(call.mismatch("a date or time", &other)),
        None => Ok(None),
    };
    let (Some(start), Some(end), Some(word)) =
        (moment(call.input)?, moment(&call.argument(0)?)?, call.string_argument(1)?)
    else {
        return Ok(Collection::Empty);
    };
    if (start.kind == TemporalKind::Time) != (end.kind == TemporalKind::Time) {
        return Err(call.mismatch("two dates or two times", &Value::Temporal(end)));
    }
    let suits = |unit: &TimeUnit| match (start.kind, end.kind) {
        (TemporalKind::Time, _) => *unit >= TimeUnit::Hour,
        (TemporalKind::Date, TemporalKind::Date) => *unit <= TimeUnit::Day,
        _ => true,
    };
    let unit = TimeUnit::from_word(&word).filter(suits).ok_or_else(|| {
        let message = format!(
            "{}() cannot measure these values by {}",
            call.site.name,
            wording::quote(&word)
        );
        Error::evaluation(message).with_help(
            "a date has year, month, week and day; a time has hour, minute, second and millisecond"
                .to_owned(),
        )
    })?;
    Ok(measure(start, end, unit).and_then(|count| count.try_into().ok()).map(Value::Integer).into())
}
