//! WGSL with three conveniences, expanded here:
//!
//! - `#import name` pastes a file of the library, once.
//! - Buffers and images need no binding numbers; they are matched by name.
//! - `#record Name` after a flat struct adds `load_Name(at)`, which reads it with `plan_texel`,
//!   and the constant `Name_WORDS`.

use std::fmt::{Display, Write};

pub type Library = &'static [(&'static str, &'static str)];

#[derive(Clone)]
pub struct Shader {
    pub name: &'static str,
    source: &'static str,
    library: Library,
    /// Each with the name that it declares. It is added only where that name is used.
    declarations: Vec<(&'static str, String)>,
}

impl Shader {
    pub fn new(name: &'static str, source: &'static str, library: Library) -> Self {
        Self { name, source, library, declarations: Vec::new() }
    }

    /// A constant. Software drivers run both sides of a branch, so whatever a scenario does not
    /// use must be gone before the driver sees it.
    pub fn with(self, name: &'static str, value: impl Display) -> Self {
        self.declaring(name, format!("const {name} = {value};"))
    }

    pub fn declaring(mut self, name: &'static str, text: String) -> Self {
        self.declarations.push((name, text));
        self
    }

    /// Plain WGSL.
    pub fn expand(&self) -> String {
        let mut body = String::new();
        self.paste(self.source, &mut body, &mut Vec::new());
        let used = self.declarations.iter().filter(|(name, _)| body.contains(name));
        let lines = used.flat_map(|(_, text)| text.lines()).chain(body.lines());
        let (mut expanded, mut binding) = (String::new(), 0);
        for line in lines {
            if ["var<storage", "var<uniform", "var "]
                .iter()
                .any(|opening| line.starts_with(opening))
            {
                let _ = write!(expanded, "@group(0) @binding({binding}) ");
                binding += 1;
            }
            let _ = writeln!(expanded, "{line}");
        }
        expanded
    }

    fn paste(&self, source: &'static str, into: &mut String, pasted: &mut Vec<&'static str>) {
        for line in source.lines() {
            match line.split_once(' ') {
                Some(("#import", name)) if pasted.contains(&name) => {}
                Some(("#import", name)) => {
                    let file = self.library.iter().find(|(known, _)| *known == name);
                    pasted.push(name);
                    self.paste(
                        file.unwrap_or_else(|| panic!("{} imports the unknown {name}", self.name))
                            .1,
                        into,
                        pasted,
                    );
                }
                Some(("#record", name)) => into.push_str(&record_loader(name, source)),
                _ => into.extend([line, "\n"]),
            }
        }
    }
}

fn record_loader(name: &str, source: &str) -> String {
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
        "vec2f" => format!("bitcast<vec2f>(vec2u({}, {}))", word(), word()),
        scalar => format!("bitcast<{scalar}>({})", word()),
    };
    let fields = kinds.map(field).collect::<Vec<_>>().join(", ");
    let fetches: String = (0..words.div_ceil(4))
        .map(|texel| format!("let texel{texel} = plan_texel(at + {}u); ", 4 * texel))
        .collect();
    format!(
        "const {name}_WORDS = {}u;\nfn load_{name}(at: u32) -> {name} {{ {fetches}return {name}({fields}); }}\n",
        words.next_multiple_of(4)
    )
}
