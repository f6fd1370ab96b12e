//! The errors of naga's validator in the user's terms. Its own messages name the parts of the code by number.

use std::error::Error;

use naga::{
    Block, Module, Span, Statement, TypeInner,
    common::wgsl::TypeContext,
    proc::TypeResolution,
    valid::{CallError, ExpressionError, FunctionError, ValidationError},
};

pub(super) fn of(error: &ValidationError, module: &Module) -> String {
    let context = module.to_ctx();
    let named = |ty| context.type_to_string(ty);
    let shown =
        |ty: &TypeInner| context.type_resolution_to_string(&TypeResolution::Value(ty.clone()));
    let ValidationError::Function { source, .. } = error else { return without_numbers(error) };
    match source {
        FunctionError::Expression { source, .. } => match source {
            ExpressionError::InvalidBinaryOperandTypes { lhs_type, rhs_type, .. } => format!(
                "this operator cannot take `{}` and `{}`; WGSL converts only on request, as in `f32(i)` or `0u`",
                shown(lhs_type),
                shown(rhs_type)
            ),
            ExpressionError::SelectValuesTypeMismatch { accept, reject } => {
                format!(
                    "`select` needs two values of one type, not `{}` and `{}`",
                    shown(reject),
                    shown(accept)
                )
            }
            other => without_numbers(other),
        },
        FunctionError::InvalidCall {
            error: CallError::ArgumentType { index, required, .. },
            ..
        } => {
            format!("argument {} of this call must be `{}`", index + 1, named(*required))
        }
        FunctionError::InvalidReturnType { expression, expected_ty: Some(ty) } => {
            match expression {
                Some(_) => format!("this function must return `{}`", named(*ty)),
                None => format!("this function must end with a `return` of `{}`", named(*ty)),
            }
        }
        FunctionError::InvalidStoreTypes { .. } => {
            "this value does not have the type of the variable".into()
        }
        FunctionError::InvalidStorePointer(_) => "this cannot be assigned to".into(),
        other => without_numbers(other),
    }
}

/// For an assignment of the wrong type, the validator gives only the places where its two sides are declared.
pub(super) fn faulty_assignment(error: &ValidationError, module: &Module) -> Option<Span> {
    let ValidationError::Function {
        handle,
        source: FunctionError::InvalidStoreTypes { pointer, value },
        ..
    } = error
    else {
        return None;
    };
    let mut blocks: Vec<&Block> = vec![&module.functions[*handle].body];
    while let Some(block) = blocks.pop() {
        for (statement, span) in block.span_iter() {
            match statement {
                Statement::Store { pointer: to, value: from } if (to, from) == (pointer, value) => {
                    return Some(*span);
                }
                Statement::Block(inner) => blocks.push(inner),
                Statement::If { accept, reject, .. } => blocks.extend([accept, reject]),
                Statement::Loop { body, continuing, .. } => blocks.extend([body, continuing]),
                Statement::Switch { cases, .. } => {
                    blocks.extend(cases.iter().map(|case| &case.body))
                }
                _ => {}
            }
        }
    }
    None
}

/// The innermost cause, without the numbers in square brackets.
fn without_numbers(error: &(dyn Error + 'static)) -> String {
    let text = std::iter::successors(Some(error), |&cause| cause.source())
        .last()
        .unwrap_or(error)
        .to_string();
    let is_number = |word: &&str| word.contains('[') && word.contains(']');
    text.split(' ').filter(|word| !is_number(word)).collect::<Vec<_>>().join(" ")
}
