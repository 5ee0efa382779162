//! Evaluates an expression that is given as text, such as a Questionnaire's constraint.

use super::{Context, Session};
use crate::element::Node;
use crate::fhirpath::{Collection, Doubt, Error, Program, Value};

impl<'a> Context<'_, 'a> {
    /// What the expression gives for `this`, as a Boolean; `None` if it gives nothing.
    pub fn evaluate_test(&self, text: &str, this: Node<'a>) -> Result<Option<bool>, Doubt> {
        self.evaluate(text, this, |result| result.truth())
    }

    /// The number, time or quantity that the expression gives for `this`.
    pub fn evaluate_limit(&self, text: &str, this: Node<'a>) -> Result<Value<'static>, Doubt> {
        let limit = self.evaluate(text, this, |result| {
            Ok(match result.system_value()? {
                Some(Value::Integer(integer)) => Some(Value::Integer(integer)),
                Some(Value::Long(long)) => Some(Value::Long(long)),
                Some(Value::Decimal(number)) => Some(Value::Decimal(number)),
                Some(Value::Temporal(time)) => Some(Value::Temporal(time)),
                Some(Value::Quantity(quantity)) => Some(Value::Quantity(quantity)),
                _ => None,
            })
        })?;
        limit.ok_or_else(|| Doubt::Other("its expression gives no value to compare with".into()))
    }

    /// A session's cache refers to the programs that it has run, and this program is dropped at the
    /// end of the call. So it gets a session of its own, which does not see the run's other files.
    fn evaluate<T>(
        &self,
        text: &str,
        this: Node<'a>,
        read: impl FnOnce(&Collection) -> Result<T, Error>,
    ) -> Result<T, Doubt> {
        let failed = |why: &str| Doubt::Other(format!("its expression cannot be evaluated: {why}"));
        if self.session.is_for_expression {
            return Err(failed("it is needed to evaluate another such expression"));
        }
        let program =
            Program::compile(text, this.tree.release).map_err(|it| failed(&it.message))?;
        let mut session =
            Session::new(self.session.catalogue, self.session.compiled, self.session.options);
        session.is_for_expression = true;
        let context = Context::new(&session, self.checker);
        let evaluator = context.evaluator_at(this);
        let outcome = evaluator.run(&program).and_then(|result| read(&result));
        match evaluator.doubt.get() {
            Some(doubt) => Err(doubt.clone()),
            None => outcome.map_err(|error| failed(&error.message)),
        }
    }
}
