//! The WGSL files of shaders/, embedded.

/// The shader in `shaders/PATH.wgsl`.
macro_rules! shader {
    ($path:literal) => {
        $crate::gpu::Shader::new(
            $path,
            include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/", $path, ".wgsl")),
            $crate::shaders::SHARED,
        )
    };
}
pub(crate) use shader;

macro_rules! shared {
    ($($name:literal),*) => {
        &[$(($name, include_str!(concat!("../shaders/shared/", $name, ".wgsl")))),*]
    };
}

/// What a shader can `#import`.
pub const SHARED: &[(&str, &str)] = shared!(
    "agent",
    "cells",
    "constraint",
    "corners",
    "fleet",
    "flocking",
    "ground_map",
    "markers",
    "math",
    "mesh",
    "neighbours",
    "paint",
    "pedestrian",
    "plans",
    "polygon",
    "routes",
    "scan",
    "skirt",
    "spot",
    "survey",
    "tallies",
    "texels",
    "trails",
    "view",
    "walls",
    "wide_sum",
    "world"
);
