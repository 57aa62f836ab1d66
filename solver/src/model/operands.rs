//! What can stand for an expression or a condition.

use super::expr::{ABSENT, Condition, Expr, Form, Short};
use super::{ModelId, Var};

impl From<i64> for Expr {
    #[inline(always)]
    fn from(constant: i64) -> Expr {
        let form = Form::Short(Short { plus: ABSENT, minus: ABSENT, constant });
        Expr { model: ModelId::ANY, form }
    }
}

impl From<Var> for Expr {
    #[inline(always)]
    fn from(var: Var) -> Expr {
        let form = Form::Short(Short { plus: var.index, minus: ABSENT, constant: 0 });
        Expr { model: var.model, form }
    }
}

impl From<Condition> for Expr {
    #[inline(always)]
    fn from(condition: Condition) -> Expr {
        condition.0
    }
}

impl From<bool> for Condition {
    fn from(truth: bool) -> Condition {
        Expr::from(i64::from(truth)).eq(1)
    }
}

/// A variable holds unless it is 0.
impl From<Var> for Condition {
    #[inline]
    fn from(var: Var) -> Condition {
        var.ne(0)
    }
}

macro_rules! by_reference {
    ($target:ty: $($source:ty),*) => {$(
        impl From<&$source> for $target {
            #[inline(always)]
            fn from(source: &$source) -> $target {
                <$source as Clone>::clone(source).into()
            }
        }
    )*};
}

by_reference!(Expr: i64, Var, Expr, Condition, &i64, &Var);
by_reference!(Condition: Var, Condition);

/// With a second integer type to choose from, Rust makes a bare number an `i32`, and no longer an
/// `i64`. That would break `x.le(5_000_000_000)`, so it is for each program to ask.
#[cfg(feature = "any-integer")]
mod any_integer {
    use super::Expr;

    macro_rules! integers {
        ($($type:ty),*) => {$(
            impl From<$type> for Expr {
                #[inline(always)]
                fn from(constant: $type) -> Expr {
                    i64::try_from(constant).map_or_else(|_| too_large(), Expr::from)
                }
            }

            by_reference!(Expr: $type);
        )*};
    }

    integers!(i8, i16, i32, i128, isize, u8, u16, u32, u64, u128, usize);

    /// What flattening refuses, wherever it stands.
    fn too_large() -> Expr {
        Expr::from(i64::MAX) * i64::MAX * i64::MAX
    }
}
