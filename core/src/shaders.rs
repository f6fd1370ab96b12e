//! The WGSL files of shaders/, embedded.

use std::{borrow::Cow, path::Path};

macro_rules! source {
    ($path:literal) => {
        include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/", $path, ".wgsl"))
    };
}
pub(crate) use source;

/// The shader in `shaders/PATH.wgsl`. A path that does not exist does not compile.
macro_rules! shader {
    ($path:literal) => {{
        const _: &str = $crate::shaders::source!($path);
        $crate::gpu::Shader::new($path)
    }};
}
pub(crate) use shader;

/// Each file's path within shaders/, without its extension, and its text.
pub const EMBEDDED: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/shaders.rs"));

/// The text of a file. A copy in the folder that `THRONG_SHADERS` names wins over the embedded one,
/// so that a shader can be edited without compiling the program again.
pub fn text_of(path: &str) -> Option<Cow<'static, str>> {
    let edited = std::env::var_os("THRONG_SHADERS").and_then(|folder| {
        std::fs::read_to_string(Path::new(&folder).join(format!("{path}.wgsl"))).ok()
    });
    let embedded = || EMBEDDED.iter().find(|(known, _)| *known == path).map(|&(_, text)| text);
    edited.map(Cow::Owned).or_else(|| embedded().map(Cow::Borrowed))
}
