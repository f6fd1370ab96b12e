//! What is wrong with a behaviour's code, and where.

#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic {
    /// In bytes from the start of the user's code.
    pub offset: usize,
    pub message: String,
}

impl Diagnostic {
    pub fn new(offset: usize, message: impl Into<String>) -> Self {
        Self { offset, message: message.into() }
    }

    /// At the start of a span of naga's, which counts from the start of the contract.
    pub(super) fn at(span: naga::Span, message: impl Into<String>) -> Self {
        Self::new(span.to_range().map_or(0, |range| range.start), message)
    }
}
