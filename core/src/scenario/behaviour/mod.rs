//! The table `[behaviour]`: rules that a user writes in WGSL, and their parameters.

mod bounds;
mod code;
mod diagnostic;
mod messages;
mod parameters;
mod size;
#[cfg(test)]
mod tests;
mod tokens;
mod translation;

use std::sync::Arc;

pub use code::Code;
pub use diagnostic::Diagnostic;
pub use parameters::BUILT_IN;
pub use translation::{Function, Translation};

use super::{ModelInfo, Scenario, Values, keys, node::Node};
use crate::Result;

#[derive(Clone, Debug)]
pub struct Behaviour {
    pub code: Code,
    pub translation: Arc<Translation>,
    /// The parameters that every behaviour has, and then the declared ones.
    pub values: Values,
}

impl Behaviour {
    pub(super) fn read(root: &Node, model: &ModelInfo) -> Result<Option<Self>> {
        root.maybe("behaviour", |table| {
            let params = parameters::declared(&table, model)?;
            let names: Vec<_> = params.iter().map(|param| param.name).collect();
            keys::check_behaviour(&table, &names)?;
            let code = Code::read(root.document)?;
            let translation = Translation::new(code.text(), &names)
                .map_err(|diagnostic| code.error(root.document, &diagnostic))?;
            let values = Values::read(params, &[], Some(&table))?;
            Ok(Self { code, translation: translation.into(), values })
        })
    }

    /// Reads the values of the parameters again, and nothing else.
    pub(super) fn tune(&mut self, root: &Node) -> Result<()> {
        self.values = Values::read(self.values.params, &[], root.get("behaviour").as_ref())?;
        Ok(())
    }

    /// How far it sees neighbours, in metres.
    pub fn radius(&self) -> f64 {
        self.values["radius"]
    }
}

impl Scenario {
    /// The code of its behaviour, which is empty if it has none.
    pub(crate) fn code(&self) -> &str {
        self.behaviour.as_ref().map_or("", |behaviour| behaviour.code.text())
    }

    /// One of the functions that a behaviour may have, if this scenario's has it.
    pub(crate) fn function(&self, which: fn(&Translation) -> Option<Function>) -> Option<Function> {
        which(&self.behaviour.as_ref()?.translation)
    }

    /// Whether agents have a state of the user's own.
    pub(crate) fn has_states(&self) -> bool {
        self.function(|code| code.update).is_some()
    }

    /// Checks other code against this scenario's parameters.
    pub(crate) fn translate(&self, code: &str) -> Result<Translation, Diagnostic> {
        Translation::new(code, &self.behaviour_parameters())
    }

    /// The names that code can read in `params`. The built-in ones come first.
    pub(crate) fn behaviour_parameters(&self) -> Vec<&'static str> {
        let params = self.behaviour.as_ref().map_or(&BUILT_IN[..], |it| it.values.params);
        params.iter().map(|param| param.name).collect()
    }
}
