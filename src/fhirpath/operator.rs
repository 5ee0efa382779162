//! The binary operators: how each is written, and what kind it is.

use std::cmp::Ordering;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Implies,
    Or,
    Xor,
    And,
    In,
    Contains,
    Equal,
    NotEqual,
    Equivalent,
    NotEquivalent,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Union,
    Add,
    Subtract,
    Concatenate,
    Multiply,
    Divide,
    Div,
    Mod,
}

/// Each operator with its symbol and how tightly it binds.
const OPERATORS: [(Operator, &str, u8); 22] = [
    (Operator::Implies, "implies", 1),
    (Operator::Or, "or", 2),
    (Operator::Xor, "xor", 2),
    (Operator::And, "and", 3),
    (Operator::In, "in", 4),
    (Operator::Contains, "contains", 4),
    (Operator::Equal, "=", 5),
    (Operator::NotEqual, "!=", 5),
    (Operator::Equivalent, "~", 5),
    (Operator::NotEquivalent, "!~", 5),
    (Operator::Less, "<", 6),
    (Operator::LessOrEqual, "<=", 6),
    (Operator::Greater, ">", 6),
    (Operator::GreaterOrEqual, ">=", 6),
    (Operator::Union, "|", 7),
    (Operator::Add, "+", 9),
    (Operator::Subtract, "-", 9),
    (Operator::Concatenate, "&", 9),
    (Operator::Multiply, "*", 10),
    (Operator::Divide, "/", 10),
    (Operator::Div, "div", 10),
    (Operator::Mod, "mod", 10),
];

/// How tightly `is` and `as` bind.
pub const TYPE_PRECEDENCE: u8 = 8;

impl Operator {
    pub fn from_symbol(symbol: &str) -> Option<(Self, u8)> {
        OPERATORS.iter().find(|row| row.1 == symbol).map(|row| (row.0, row.2))
    }

    pub fn symbol(self) -> &'static str {
        OPERATORS.iter().find(|row| row.0 == self).map_or("", |row| row.1)
    }

    pub fn is_logical(self) -> bool {
        matches!(self, Self::Implies | Self::Or | Self::Xor | Self::And)
    }

    pub fn is_ordering(self) -> bool {
        matches!(self, Self::Less | Self::LessOrEqual | Self::Greater | Self::GreaterOrEqual)
    }

    /// Whether an [ordering](Self::is_ordering) operator holds of operands in this order.
    pub fn accepts(self, order: Ordering) -> bool {
        match self {
            Self::Less => order.is_lt(),
            Self::LessOrEqual => order.is_le(),
            Self::Greater => order.is_gt(),
            _ => order.is_ge(),
        }
    }

    pub fn is_arithmetic(self) -> bool {
        matches!(
            self,
            Self::Add | Self::Subtract | Self::Multiply | Self::Divide | Self::Div | Self::Mod
        )
    }

    /// Applies a [logical](Self::is_logical) operator to three-valued operands. The right side is
    /// left alone once the left decides.
    #[inline]
    pub fn decide<E>(
        self,
        left: Option<bool>,
        right: impl FnOnce() -> Result<Option<bool>, E>,
    ) -> Result<Option<bool>, E> {
        // `a implies b` is `a.not() or b`.
        let left = if self == Self::Implies { left.map(|truth| !truth) } else { left };
        let decisive = Some(self != Self::And);
        if left == decisive && self != Self::Xor {
            return Ok(decisive);
        }
        Ok(match right()? {
            right if self == Self::Xor => left.zip(right).map(|(left, right)| left != right),
            right if right == decisive => decisive,
            right => left.and(right),
        })
    }
}
