//! WGSL with four conveniences, expanded here:
//!
//! - `#import PATH` pastes `shaders/PATH.wgsl`, once.
//! - Buffers and images need no binding numbers; they are matched by name.
//! - `#record Name` after a flat struct adds `load_Name(at)`, which reads it with `plan_texel`,
//!   and the constant `Name_WORDS`.
//! - Constants that Rust supplies are declared where they are used.
//!
//! Each line of the result knows where it came from, so that an error cites the real file and line.

use std::{collections::HashSet, fmt::Write, sync::Arc};

use super::names::{Constant, Literal, SharedConstants};
use crate::{Error, Result, shaders::text_of};

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Shader {
    /// The main file first.
    files: Vec<&'static str>,
    /// Each with the name that it declares. It is added only where that name is used.
    declarations: Vec<(String, String)>,
    /// Added whether used or not.
    ending: String,
    /// Some of it is a user's, and is soon replaced while that is being edited.
    pub(super) has_users_code: bool,
}

/// Plain WGSL.
#[derive(Default)]
pub struct Expanded {
    pub text: String,
    /// For each line, its file and its number there; `None` for what Rust supplied.
    origins: Vec<Origin>,
}

type Origin = Option<(Arc<str>, usize)>;

impl Shader {
    /// Use `shader!`, which checks the path.
    pub fn new(path: &'static str) -> Self {
        Self {
            files: vec![path],
            declarations: Vec::new(),
            ending: String::new(),
            has_users_code: false,
        }
    }

    pub fn path(&self) -> &'static str {
        self.files[0]
    }

    /// Gives a constant its value. Software drivers run both sides of a branch, so whatever a
    /// scenario does not use must be gone before the driver sees it.
    pub fn with<T: Literal>(self, constant: Constant<T>, value: T) -> Self {
        self.defining(constant.0, &value)
    }

    pub fn sharing(self, constants: SharedConstants) -> Self {
        constants.iter().fold(self, |shader, &(name, value)| shader.defining(name, value))
    }

    pub fn defining(self, name: &str, value: &dyn Literal) -> Self {
        self.declaring(name, format!("const {name} = {};", value.to_wgsl()))
    }

    pub fn declaring(mut self, name: &str, text: String) -> Self {
        self.declarations.push((name.into(), text));
        self
    }

    /// The same for what a user has written.
    pub fn with_users_code(self, name: &str, text: String) -> Self {
        Self { has_users_code: true, ..self.declaring(name, text) }
    }

    /// With another shader's files and constants too.
    pub fn including(mut self, other: Self) -> Self {
        self.files.extend(other.files);
        self.declarations.extend(other.declarations);
        self.has_users_code |= other.has_users_code;
        self
    }

    pub fn ending_in(self, ending: String) -> Self {
        Self { ending, ..self }
    }

    pub fn expand(&self) -> Result<Expanded> {
        let (mut lines, mut pasted) = (Vec::new(), HashSet::new());
        for path in &self.files {
            paste(path, &None, &mut lines, &mut pasted)?;
        }
        let used: HashSet<_> = (lines.iter())
            .flat_map(|(line, _)| line.split(|c: char| !c.is_ascii_alphanumeric() && c != '_'))
            .collect();
        let mut declared = HashSet::new();
        let supplied = (self.declarations.iter())
            .filter(|(name, _)| used.contains(name.as_str()) && declared.insert(name))
            .map(|(_, text)| text)
            .chain([&self.ending])
            .flat_map(|text| text.lines().map(|line| (line, None)));
        let written = lines.iter().map(|(line, origin)| (line.as_str(), origin.clone()));

        // The even binding numbers stay free for `Program` to use.
        let (mut expanded, mut binding) = (Expanded::default(), 1);
        for (line, origin) in written.chain(supplied) {
            if ["var<storage", "var<uniform", "var "].iter().any(|start| line.starts_with(start)) {
                let _ = write!(expanded.text, "@group(0) @binding({binding}) ");
                binding += 2;
            }
            let _ = writeln!(expanded.text, "{line}");
            expanded.origins.push(origin);
        }
        Ok(expanded)
    }
}

impl Expanded {
    /// An error that cites the lines which the spans of the expanded text lie on.
    pub fn error(&self, cause: &str, spans: impl Iterator<Item = naga::Span>) -> Error {
        let mut lines: Vec<_> = (spans.filter(naga::Span::is_defined))
            .map(|span| span.location(&self.text).line_number as usize - 1)
            .collect();
        lines.dedup();
        let cite = |index: usize| {
            let line = self.text.lines().nth(index).unwrap_or_default().trim();
            format!("\n{}: {line}", place(self.origins.get(index).unwrap_or(&None)))
        };
        Error::Gpu(lines.into_iter().map(cite).fold(cause.to_owned(), |all, line| all + &line))
    }
}

fn place(origin: &Origin) -> String {
    match origin {
        Some((path, number)) => format!("shaders/{path}.wgsl:{number}"),
        None => "supplied by Rust".into(),
    }
}

fn paste(
    path: &str,
    importer: &Origin,
    lines: &mut Vec<(String, Origin)>,
    pasted: &mut HashSet<Arc<str>>,
) -> Result<()> {
    let path: Arc<str> = path.into();
    if !pasted.insert(path.clone()) {
        return Ok(());
    }
    let missing = || Error::Gpu(format!("{}: there is no shaders/{path}.wgsl", place(importer)));
    let source = text_of(&path).ok_or_else(missing)?;
    for (number, line) in (1..).zip(source.lines()) {
        let origin = Some((path.clone(), number));
        match line.split_once(' ') {
            Some(("#import", other)) => paste(other, &origin, lines, pasted)?,
            Some(("#record", name)) => lines.push((record_loader(name, &source), origin)),
            _ => lines.push((line.into(), origin)),
        }
    }
    Ok(())
}

/// What `#record` stands for, on one line. `source` declares the struct, with a field to a line.
pub fn record_loader(name: &str, source: &str) -> String {
    let opening = format!("struct {name} {{");
    let lines =
        source.lines().skip_while(|line| *line != opening).skip(1).take_while(|line| *line != "}");
    let kinds = lines
        .filter_map(|line| line.split("//").next()?.split_once(':'))
        .map(|(_, kind)| kind.trim_matches([' ', ',']));
    let mut words = 0_usize;
    let mut word = || {
        words += 1;
        format!("texel{}[{}]", (words - 1) / 4, (words - 1) % 4)
    };
    let field = |kind| match kind {
        "vec2f" | "vec2u" => format!("bitcast<{kind}>(vec2u({}, {}))", word(), word()),
        scalar => format!("bitcast<{scalar}>({})", word()),
    };
    let fields = kinds.map(field).collect::<Vec<_>>().join(", ");
    let fetches: String = (0..words.div_ceil(4))
        .map(|texel| format!("let texel{texel} = plan_texel(at + {}u); ", 4 * texel))
        .collect();
    format!(
        "const {name}_WORDS = {}u; fn load_{name}(at: u32) -> {name} {{ {fetches}return {name}({fields}); }}",
        words.next_multiple_of(4)
    )
}
