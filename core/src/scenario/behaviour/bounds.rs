//! Bounds the work of a behaviour's code, in naga's form of it: its size, its memory and its loops.
//!
//! WGSL has no recursion, so without loops a call can do no more than its size, with each call written out.
//! Each iteration of a loop is charged to a budget, and the loop ends when that is spent.

use std::collections::BTreeSet;

use naga::{
    Arena, Block, Expression, Handle, Literal, Module, Span, Statement, proc::Layouter,
    valid::ModuleInfo,
};

use super::diagnostic::Diagnostic;
use crate::input::limits::{CODE_OPERATIONS, CODE_TYPE_BYTES, OPERATIONS_AN_ITERATION};

/// Blocks within blocks. Each `else if` is one more.
const DEEPEST: usize = 40;
/// A variable counts as one operation for each so many bytes.
const BYTES_AN_OPERATION: u32 = 4;

/// What a function or a block does, with all that it calls.
#[derive(Clone, Default)]
pub(super) struct Work {
    /// With each loop's body counted once.
    operations: u32,
    pub has_loops: bool,
    pub calls: BTreeSet<Handle<naga::Function>>,
}

impl Work {
    fn add(&mut self, other: &Self) {
        self.operations = self.operations.saturating_add(other.operations);
        self.has_loops |= other.has_loops;
        self.calls.extend(&other.calls);
    }
}

/// Puts a call of `guard` at the head of every loop. Gives the work of each function, in their order.
pub(super) fn apply(
    module: &mut Module,
    info: &ModuleInfo,
    guard: Handle<naga::Function>,
) -> Result<Vec<Work>, Diagnostic> {
    let mut layouts = Layouter::default();
    layouts.update(module.to_ctx()).map_err(|error| Diagnostic::new(0, error.to_string()))?;
    let words = |ty| layouts[ty].size.div_ceil(BYTES_AN_OPERATION);
    if let Some((ty, _)) = module.types.iter().find(|&(ty, _)| layouts[ty].size > CODE_TYPE_BYTES) {
        let message = format!("an array or a struct is over the limit of {CODE_TYPE_BYTES} bytes");
        return Err(Diagnostic::at(first_use_of(ty, module), message));
    }
    let globals: u32 = module.global_variables.iter().map(|(_, global)| words(global.ty)).sum();
    let mut works = Vec::new();
    let spans: Vec<_> =
        module.functions.iter().map(|(it, _)| module.functions.get_span(it)).collect();
    for (handle, function) in module.functions.iter_mut() {
        // An expression that copies an array or a struct costs as much as that is large.
        let cost =
            |(expression, _): (Handle<Expression>, _)| match info[handle][expression].ty.handle() {
                Some(ty) => words(ty).div_ceil(4).max(1),
                None => 1,
            };
        let costs = function.expressions.iter().map(cost).collect();
        let expressions = &mut function.expressions;
        let mut walker = Walker { expressions, costs, callees: &works, guard };
        let mut work = walker.walk(&mut function.body, 0)?;
        let locals: u32 = function.local_variables.iter().map(|(_, local)| words(local.ty)).sum();
        work.operations = work.operations.saturating_add(locals);
        if handle > guard && work.operations.saturating_add(globals) > CODE_OPERATIONS {
            let message = format!(
                "with its variables and all that it calls, this function is over the limit of {CODE_OPERATIONS} operations"
            );
            return Err(Diagnostic::at(spans[handle.index()], message));
        }
        works.push(work);
    }
    Ok(works)
}

/// An array type has no place in the text, but a variable of that type has.
fn first_use_of(ty: Handle<naga::Type>, module: &Module) -> Span {
    let globals = module.global_variables.iter().filter(|(_, global)| global.ty == ty);
    let locals = module.functions.iter().flat_map(|(_, function)| {
        let own = function.local_variables.iter().filter(|(_, local)| local.ty == ty);
        own.map(|(local, _)| function.local_variables.get_span(local))
    });
    let mut spans =
        globals.map(|(global, _)| module.global_variables.get_span(global)).chain(locals);
    spans.next().unwrap_or(module.types.get_span(ty))
}

struct Walker<'a> {
    expressions: &'a mut Arena<Expression>,
    /// The operations of each expression.
    costs: Vec<u32>,
    /// naga puts each function after those that it calls.
    callees: &'a [Work],
    guard: Handle<naga::Function>,
}

impl Walker<'_> {
    fn walk(&mut self, block: &mut Block, depth: usize) -> Result<Work, Diagnostic> {
        let mut work = Work::default();
        for (statement, span) in block.span_iter_mut() {
            let span = span.copied().unwrap_or_default();
            if depth > DEEPEST {
                let message = format!(
                    "blocks nest deeper than the limit of {DEEPEST}; each `else if` counts as one"
                );
                return Err(Diagnostic::at(span, message));
            }
            work.add(&self.work_of(statement, span, depth + 1)?);
        }
        Ok(work)
    }

    fn work_of(
        &mut self,
        statement: &mut Statement,
        span: Span,
        depth: usize,
    ) -> Result<Work, Diagnostic> {
        let mut work = Work { operations: 1, ..Work::default() };
        match statement {
            Statement::Emit(range) => {
                work.operations = range.clone().map(|it| self.costs[it.index()]).sum();
            }
            Statement::Store { value, .. } => work.operations = self.costs[value.index()],
            Statement::Break | Statement::Continue | Statement::Return { .. } => {}
            Statement::Block(inner) => work.add(&self.walk(inner, depth)?),
            Statement::If { accept, reject, .. } => {
                work.add(&self.walk(accept, depth)?);
                work.add(&self.walk(reject, depth)?);
            }
            Statement::Switch { cases, .. } => {
                for case in cases {
                    work.add(&self.walk(&mut case.body, depth)?);
                }
            }
            Statement::Call { function, arguments, .. } => {
                work.operations += arguments.iter().map(|it| self.costs[it.index()]).sum::<u32>();
                work.add(&self.callees[function.index()]);
                work.calls.insert(*function);
            }
            Statement::Loop { body, continuing, .. } => {
                work.add(&self.walk(body, depth)?);
                work.add(&self.walk(continuing, depth)?);
                work.has_loops = true;
                body.splice(0..0, self.guard(work.operations.div_ceil(OPERATIONS_AN_ITERATION)));
            }
            _ => {
                let message = "a behaviour computes for one agent, and cannot use barriers, atomics, textures or `discard`";
                return Err(Diagnostic::at(span, message));
            }
        }
        Ok(work)
    }

    /// `if !guard(charge) { break; }`
    fn guard(&mut self, charge: u32) -> Block {
        let mut add = |expression| self.expressions.append(expression, Span::UNDEFINED);
        let arguments = vec![add(Expression::Literal(Literal::U32(charge)))];
        let may_go_on = add(Expression::CallResult(self.guard));
        Block::from_vec(vec![
            Statement::Call { function: self.guard, arguments, result: Some(may_go_on) },
            Statement::If {
                condition: may_go_on,
                accept: Block::new(),
                reject: Block::from_vec(vec![Statement::Break]),
            },
        ])
    }
}
