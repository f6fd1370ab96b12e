//! The key `routing`.

use super::node::Node;
use crate::Result;

/// How agents choose their way.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Routing {
    /// By the time that they expect it to take through the crowd.
    Quickest,
    Shortest,
}

impl Routing {
    pub const NAMES: [&str; 2] = ["quickest", "shortest"];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    /// The key `routing` of a table, if it has one.
    pub(super) fn read(table: &Node) -> Result<Option<Self>> {
        table.maybe("routing", |word| {
            Ok([Self::Quickest, Self::Shortest][word.choice(&Self::NAMES)?])
        })
    }
}
