//! What Rust and WGSL know by the same name: buffers, images and constants.
//!
//! Each is declared once, by a macro that insists on a line of documentation. Rust code then uses
//! the declared item and never a string, so a misspelt name does not compile.

use std::marker::PhantomData;

/// A buffer of `T`s. Shaders name it in lower case.
pub struct Buffer<T>(pub &'static str, pub PhantomData<fn() -> T>);

impl<T> Clone for Buffer<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Buffer<T> {}

/// An image, which shaders name in lower case. Unless it is attached, it is a table with 1, 2 or 4 words
/// to a texel.
#[derive(Clone, Copy)]
pub struct Image(pub &'static str, pub usize);

/// A WGSL constant that gets its value when a shader is built.
pub struct Constant<T>(pub &'static str, pub PhantomData<fn(T)>);

/// A value that can be written in WGSL.
pub trait Literal: Sync {
    fn to_wgsl(&self) -> String;
}

/// Constants whose values are the same in every shader.
pub type SharedConstants = &'static [(&'static str, &'static dyn Literal)];

macro_rules! literals {
    ($($kind:ty => $form:literal),*) => {
        $(impl Literal for $kind {
            fn to_wgsl(&self) -> String {
                format!($form, self)
            }
        })*
    };
}
literals!(bool => "{}", u32 => "{}u", usize => "{}u", i32 => "{}", f32 => "{:?}", f64 => "{:?}");

impl Literal for glam::Vec3 {
    fn to_wgsl(&self) -> String {
        format!("vec3f({:?}, {:?}, {:?})", self.x, self.y, self.z)
    }
}

/// Declares [`Buffer`]s, as `NAME: Item;`.
macro_rules! buffer_names {
    ($($(#[$doc:meta])+ $name:ident: $item:ty;)*) => {
        $($(#[$doc])+
        pub const $name: $crate::gpu::Buffer<$item> =
            $crate::gpu::Buffer(stringify!($name), std::marker::PhantomData);)*
    };
}

/// Declares [`Image`]s, as `NAME;` for four words to a texel, or else as `NAME: Texel;`.
macro_rules! image_names {
    ($($(#[$doc:meta])+ $name:ident $(: $texel:ty)?;)*) => {
        $($(#[$doc])+
        pub const $name: $crate::gpu::Image =
            $crate::gpu::Image(stringify!($name), [$(size_of::<$texel>() / 4,)? 4][0]);)*
    };
}

/// Declares [`Constant`]s for `Shader::with`, as `NAME: Type;`.
macro_rules! constant_names {
    ($($(#[$doc:meta])+ $name:ident: $kind:ty;)*) => {
        $($(#[$doc])+
        pub const $name: $crate::gpu::Constant<$kind> =
            $crate::gpu::Constant(stringify!($name), std::marker::PhantomData);)*
    };
}

/// Declares Rust constants, as `NAME: Type = value;`, and lists them for `Shader::sharing`.
macro_rules! shared_constants {
    ($list:ident; $($(#[$doc:meta])+ $name:ident: $kind:ty = $value:expr;)*) => {
        $($(#[$doc])+ pub const $name: $kind = $value;)*
        pub const $list: $crate::gpu::SharedConstants = &[$((stringify!($name), &$name)),*];
    };
}

/// Declares the Rust side of structs in shaders/. The fields are explained there. For the test that
/// holds the two layouts together, it also lists each one's offsets.
macro_rules! records {
    ($($name:ident { $($field:ident: $kind:ty),* $(,)? })*) => {
        $(
            #[repr(C)]
            #[derive(Clone, Copy, Debug, Default, bytemuck::Pod, bytemuck::Zeroable)]
            pub struct $name { $(pub $field: $kind),* }
        )*

        #[cfg(test)]
        pub const LAYOUTS: &[(&str, &[(&str, usize)])] =
            &[$((stringify!($name), &[$((stringify!($field), std::mem::offset_of!($name, $field))),*])),*];
    };
}

pub(crate) use {buffer_names, constant_names, image_names, records, shared_constants};
