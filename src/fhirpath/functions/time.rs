//! The present moment, and the parts of a date or time.

use super::{Call, Function, INTEGER, Returns};
use crate::fhirpath::error::Result;
use crate::fhirpath::{Collection, Precision, Temporal, TemporalKind, Value};

const MOMENT: &[&str] = &["Date", "DateTime", "Time"];

pub const FUNCTIONS: &[Function] = &[
    Function::new("now", Returns::System("DateTime"), |call| now(call, TemporalKind::DateTime)),
    Function::new("today", Returns::System("Date"), |call| now(call, TemporalKind::Date)),
    Function::new("timeOfDay", Returns::System("Time"), |call| now(call, TemporalKind::Time)),
    Function::new("yearOf", INTEGER, |call| part(call, |it| it.part(Precision::Year))).on(MOMENT),
    Function::new("monthOf", INTEGER, |call| part(call, |it| it.part(Precision::Month))).on(MOMENT),
    Function::new("dayOf", INTEGER, |call| part(call, |it| it.part(Precision::Day))).on(MOMENT),
    Function::new("hourOf", INTEGER, |call| part(call, |it| it.part(Precision::Hour))).on(MOMENT),
    Function::new("minuteOf", INTEGER, |call| part(call, |it| it.part(Precision::Minute)))
        .on(MOMENT),
    Function::new("secondOf", INTEGER, |call| part(call, |it| it.part(Precision::Second)))
        .on(MOMENT),
    Function::new("millisecondOf", INTEGER, |call| part(call, Temporal::millisecond)).on(MOMENT),
];

fn now<'a>(call: &Call<'_, 'a>, kind: TemporalKind) -> Result<Collection<'a>> {
    Ok(call.evaluator.cache.now().to_kind(kind).map(Value::Temporal).into())
}

fn part<'a>(call: &Call<'_, 'a>, read: fn(Temporal) -> Option<i64>) -> Result<Collection<'a>> {
    call.map_value(|value| match value {
        Value::Temporal(temporal) => Ok(read(temporal).map(|part| Value::Integer(part as i32))),
        other => Err(call.mismatch("a date or time", &other)),
    })
}
