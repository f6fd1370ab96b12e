//! Checks a behaviour's code, and translates it into WGSL that can be compiled into the engine's shaders.
//!
//! The code is parsed together with shaders/behaviour/contract.wgsl and nothing else, so it cannot name anything
//! of the engine's. Its loops are then bounded, its names replaced, and naga writes it out again. The text that
//! the user typed never reaches a driver.

use naga::{
    AddressSpace, Handle, Module, Span, TypeInner, VectorSize,
    valid::{Capabilities, ModuleInfo, ValidationFlags, Validator},
};

use super::{
    bounds::{self, Work},
    diagnostic::Diagnostic,
    messages, size,
    tokens::tokens,
};
use crate::{input::closest, shaders::source};

const CONTRACT: &str = source!("behaviour/contract");
const GUARD: &str = "throng_next_iteration";

/// A function that the engine calls, if the user has written it.
struct Hook {
    name: &'static str,
    takes_proposal: bool,
    result: VectorSize,
    /// What stands in for it in a shader, if the user has not.
    placeholder: &'static str,
}

const HOOKS: [Hook; 3] = [
    Hook { name: "steer", takes_proposal: true, result: VectorSize::Bi, placeholder: "proposed" },
    Hook {
        name: "update",
        takes_proposal: false,
        result: VectorSize::Quad,
        placeholder: "agent.state",
    },
    Hook { name: "colour", takes_proposal: false, result: VectorSize::Tri, placeholder: "vec3f()" },
];

impl Hook {
    fn signature(&self, prefix: &str) -> String {
        let more = if self.takes_proposal { ", proposed: vec2f" } else { "" };
        format!("fn {prefix}{}(agent: {prefix}Agent{more}) -> vec{}f", self.name, self.result as u8)
    }
}

/// What one of the user's three functions needs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Function {
    pub reads_neighbours: bool,
    pub has_loops: bool,
}

#[derive(Debug)]
pub struct Translation {
    /// It declares `user_steer`, `user_update`, `user_colour`, `user_Agent`, `user_Neighbour` and the uniform
    /// `user_params`. It calls the contract's functions with `contract_` before their names.
    pub wgsl: String,
    pub steer: Option<Function>,
    pub update: Option<Function>,
    pub colour: Option<Function>,
    pub warnings: Vec<String>,
}

impl Translation {
    /// `parameters` are the fields of `params`.
    pub fn new(code: &str, parameters: &[&str]) -> Result<Self, Diagnostic> {
        // Code from a web page often has no-break spaces. Two spaces take as many bytes, so offsets hold.
        let code = &code.replace('\u{a0}', "  ");
        size::check(code)?;
        refuse_new_meanings(code)?;
        let fields: String = parameters.iter().map(|name| format!("{name}: f32, ")).collect();
        let prelude = format!(
            "{CONTRACT}struct Parameters {{ {fields}}}\n@group(0) @binding(0) var<uniform> params: Parameters;\n"
        );
        let unit = Unit { text: format!("{prelude}{code}"), start: prelude.len(), parameters };
        unit.translate().map_err(|found| Diagnostic {
            offset: found.offset.saturating_sub(prelude.len()).min(code.len()),
            ..found
        })
    }

    pub fn reads_neighbours(&self) -> bool {
        [self.steer, self.update, self.colour].iter().flatten().any(|it| it.reads_neighbours)
    }

    /// A whole shader that calls all three functions, for a driver to check.
    pub fn as_shader(&self) -> String {
        let declarations = self.wgsl.replace("fn unused_", "fn contract_");
        declarations.replace("var<uniform>", "@group(0) @binding(0) var<uniform>")
            + "@compute @workgroup_size(1) fn main() {
                _ = user_steer(user_Agent(), vec2f()); _ = user_update(user_Agent()); _ = user_colour(user_Agent());
            }"
    }
}

/// The contract, followed by the user's code. Offsets count from the start of both.
struct Unit<'a> {
    text: String,
    /// Where the user's code begins.
    start: usize,
    parameters: &'a [&'a str],
}

impl Unit<'_> {
    fn translate(&self) -> Result<Translation, Diagnostic> {
        let mut module = self.parse()?;
        self.refuse_declarations(&module)?;
        let info = self.validate(&module)?;
        let named = |name| {
            let mut functions = module.functions.iter();
            functions.find(|(_, it)| it.name.as_deref() == Some(name)).map(|(handle, _)| handle)
        };
        let (hooks, searches) =
            (HOOKS.map(|hook| named(hook.name)), ["neighbour", "neighbour_count"].map(named));
        let guard = named(GUARD).ok_or_else(|| Diagnostic::new(0, "the contract is incomplete"))?;
        for (hook, handle) in HOOKS.iter().zip(hooks) {
            handle.map_or(Ok(()), |handle| check_signature(hook, handle, &module))?;
        }
        let works = bounds::apply(&mut module, &info, guard)?;
        let [steer, update, colour] = hooks.map(|handle| {
            let Work { has_loops, calls, .. } = &works[handle?.index()];
            let reads_neighbours = searches.iter().flatten().any(|it| calls.contains(it));
            Some(Function { reads_neighbours, has_loops: *has_loops })
        });
        let is_called = |handle| {
            hooks
                .iter()
                .flatten()
                .any(|&it| it == handle || works[it.index()].calls.contains(&handle))
        };
        let uncalled = module.functions.iter().filter(|&(handle, _)| {
            self.is_users(module.functions.get_span(handle)) && !is_called(handle)
        });
        let warnings =
            uncalled.filter_map(|(_, it)| it.name.as_deref()).map(never_called).collect();

        let mut wgsl = self.write(module)?;
        for (hook, _) in HOOKS.iter().zip(hooks).filter(|(_, handle)| handle.is_none()) {
            wgsl += &format!("{} {{ return {}; }}\n", hook.signature("user_"), hook.placeholder);
        }
        Ok(Translation { wgsl, steer, update, colour, warnings })
    }

    fn is_users(&self, span: Span) -> bool {
        span.to_range().is_some_and(|range| range.start >= self.start)
    }

    fn parse(&self) -> Result<Module, Diagnostic> {
        naga::front::wgsl::parse_str(&self.text).map_err(|error| {
            let mut labels = error.labels().filter(|&(span, _)| self.is_users(span));
            let (span, label) = labels.next().unwrap_or_default();
            let mut message = error.message().to_owned();
            if let Some(hint) = self.hint(span, &message) {
                message = format!("{message}; {hint}");
            } else if label.split(' ').count() > 3 && !message.contains(label) {
                message = format!("{message}: {label}");
            }
            Diagnostic::at(span, message)
        })
    }

    /// What to do about an unknown name.
    fn hint(&self, span: Span, message: &str) -> Option<String> {
        let range = span.to_range()?;
        let (before, name) = (self.text.get(..range.start)?, self.text.get(range)?);
        let is_parameter = before.ends_with("params.");
        if !is_parameter && !message.contains("no definition") && !message.contains("accessor") {
            return None;
        }
        let lines = self.text.lines().filter_map(|line| line.split("//").next());
        let words = lines.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_'));
        let nearest = match is_parameter {
            true => closest(&name.to_lowercase(), self.parameters.iter().copied()),
            false => closest(name, words.filter(|&word| word != name)),
        };
        let undeclared = is_parameter.then(|| format!("declare it as `parameters.{name}`"));
        nearest.map(|word| format!("did you mean `{word}`?")).or(undeclared)
    }

    fn refuse_declarations(&self, module: &Module) -> Result<(), Diagnostic> {
        let Module { global_variables: globals, overrides, entry_points, .. } = module;
        let shared = globals.iter().filter(|(_, global)| {
            global.space != AddressSpace::Private || global.binding.is_some()
        });
        let mut spans = (shared.map(|(handle, _)| globals.get_span(handle)))
            .chain(overrides.iter().map(|(handle, _)| overrides.get_span(handle)));
        if let Some(span) = spans.find(|&span| self.is_users(span)) {
            let message = "a behaviour cannot declare bindings, overrides or shared memory; use `parameters`, and the agent's `state`";
            return Err(Diagnostic::at(span, message));
        }
        let Some(entry) = entry_points.first() else { return Ok(()) };
        let code = &self.text[self.start..];
        let offset = code.find(&format!("fn {}", entry.name)).unwrap_or(0);
        let message =
            "a behaviour cannot declare entry points; write `steer`, `update` or `colour`";
        Err(Diagnostic::new(self.start + offset, message))
    }

    fn validate(&self, module: &Module) -> Result<ModuleInfo, Diagnostic> {
        let mut validator =
            Validator::new(ValidationFlags::all(), Capabilities::SHADER_FLOAT16_IN_FLOAT32);
        let info = validator.validate(module).map_err(|error| {
            let spans = error.spans().map(|(span, _)| *span).filter(|&span| self.is_users(span));
            // The others are those of the function, and of what the faulty statement refers to.
            let last = spans.max_by_key(|span| span.to_range().map(|range| range.start));
            let span = messages::faulty_assignment(error.as_inner(), module).or(last);
            Diagnostic::at(span.unwrap_or_default(), messages::of(error.as_inner(), module))
        })?;
        let is_for_pixels = |&(handle, _): &(Handle<naga::Function>, _)| {
            !info[handle].available_stages.contains(naga::valid::ShaderStages::COMPUTE)
        };
        match module.functions.iter().find(is_for_pixels) {
            Some((handle, _)) => Err(Diagnostic::at(
                module.functions.get_span(handle),
                "this function uses something that only a fragment shader has, such as `dpdx` or `discard`",
            )),
            None => Ok(info),
        }
    }

    /// The engine's names then cannot clash with the user's, since none begins with `user_`.
    fn write(&self, mut module: Module) -> Result<String, Diagnostic> {
        let info = self.validate(&module)?;
        let own = || Some("user_item".to_owned());
        let contract: Vec<_> = module
            .functions
            .iter()
            .map(|(it, _)| !self.is_users(module.functions.get_span(it)))
            .collect();
        for (handle, function) in module.functions.iter_mut() {
            let name = function.name.take().unwrap_or_default();
            function.name = match contract[handle.index()] {
                true => Some(format!("contract_{name}")),
                false if HOOKS.iter().any(|hook| hook.name == name) => Some(format!("user_{name}")),
                false => own(),
            };
            function.arguments.iter_mut().for_each(|argument| argument.name = own());
            function.local_variables.iter_mut().for_each(|(_, local)| local.name = own());
            function.named_expressions.values_mut().for_each(|name| *name = "user_item".into());
        }
        module.constants.iter_mut().for_each(|(_, constant)| constant.name = own());
        for (_, global) in module.global_variables.iter_mut() {
            global.name = global.binding.take().map_or_else(own, |_| Some("user_params".into()));
        }
        let structs =
            module.types.iter().filter(|(_, ty)| matches!(ty.inner, TypeInner::Struct { .. }));
        for (handle, ty) in structs.map(|(handle, ty)| (handle, ty.clone())).collect::<Vec<_>>() {
            let name = match ty.name.as_deref() {
                Some(name @ ("Agent" | "Neighbour")) => format!("user_{name}"),
                // Such as the result of `modf`, which WGSL declares itself.
                Some(name) if name.starts_with("__") => continue,
                _ => format!("user_type{}", handle.index()),
            };
            module.types.replace(handle, naga::Type { name: Some(name), ..ty });
        }
        let flags = naga::back::wgsl::WriterFlags::EXPLICIT_TYPES;
        let text = naga::back::wgsl::write_string(&module, &info, flags)
            .map_err(|error| Diagnostic::new(0, error.to_string()))?;
        Ok(text.replace("fn contract_", "fn unused_"))
    }
}

/// WGSL lets a program give the name of a built-in type another meaning, which would change the contract.
fn refuse_new_meanings(code: &str) -> Result<(), Diagnostic> {
    const TYPES: [&str; 6] = ["bool", "u32", "f32", "vec2f", "vec3f", "vec4f"];
    let declares = |word| ["alias", "struct", "fn", "const", "var"].contains(&word);
    match tokens(code).windows(2).find(|pair| declares(pair[0].1) && TYPES.contains(&pair[1].1)) {
        Some(&[_, (offset, name)]) => {
            Err(Diagnostic::new(offset, format!("`{name}` is a type of WGSL; choose another name")))
        }
        _ => Ok(()),
    }
}

fn check_signature(
    hook: &Hook,
    handle: Handle<naga::Function>,
    module: &Module,
) -> Result<(), Diagnostic> {
    let function = &module.functions[handle];
    let is_vector = |ty: Handle<naga::Type>, size| {
        module.types[ty].inner == TypeInner::Vector { size, scalar: naga::Scalar::F32 }
    };
    let is_agent = |ty: Handle<naga::Type>| module.types[ty].name.as_deref() == Some("Agent");
    let takes_the_right = match &function.arguments[..] {
        [agent] => !hook.takes_proposal && is_agent(agent.ty),
        [agent, proposed] => {
            hook.takes_proposal && is_agent(agent.ty) && is_vector(proposed.ty, VectorSize::Bi)
        }
        _ => false,
    };
    if takes_the_right && function.result.as_ref().is_some_and(|it| is_vector(it.ty, hook.result)) {
        return Ok(());
    }
    let message = format!("`{}` must be declared as `{}`", hook.name, hook.signature(""));
    Err(Diagnostic::at(module.functions.get_span(handle), message))
}

fn never_called(name: &str) -> String {
    let hint = closest(&name.to_lowercase(), HOOKS.iter().map(|hook| hook.name));
    let hint = hint.map_or(String::new(), |hook| format!("; did you mean `{hook}`?"));
    format!("the behaviour's function `{name}` is never called{hint}")
}
