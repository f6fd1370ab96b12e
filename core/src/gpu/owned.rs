//! GPU objects that are destroyed when their last owner lets go of them.
//!
//! In a browser, dropping a buffer, a texture or a query set frees nothing until the garbage
//! collector runs, which it need not do before the GPU runs out. Only `destroy` frees it.

use std::{
    ops::Deref,
    sync::{Arc, Weak},
};

pub trait Destroy {
    fn destroy(&self);
}

impl Destroy for wgpu::Buffer {
    fn destroy(&self) {
        wgpu::Buffer::destroy(self);
    }
}

/// Each of our textures has one view, which stands for it.
impl Destroy for wgpu::TextureView {
    fn destroy(&self) {
        self.texture().destroy();
    }
}

impl Destroy for wgpu::QuerySet {
    fn destroy(&self) {
        wgpu::QuerySet::destroy(self);
    }
}

/// Clones share the object. One of them must live until the commands that use it are submitted.
#[derive(Clone, PartialEq)]
pub struct Owned<T: Destroy>(Arc<DestroyOnDrop<T>>);

#[derive(PartialEq)]
struct DestroyOnDrop<T: Destroy>(T);

/// Identifies an object without keeping it alive.
pub(super) struct WeakHandle(Weak<dyn Object>);

trait Object: wgpu::WasmNotSendSync {}
impl<T: wgpu::WasmNotSendSync> Object for T {}

impl<T: Destroy + wgpu::WasmNotSendSync + 'static> Owned<T> {
    pub fn new(object: T) -> Self {
        Self(Arc::new(DestroyOnDrop(object)))
    }

    pub(super) fn downgrade(&self) -> WeakHandle {
        WeakHandle(Arc::downgrade(&self.0) as _)
    }
}

impl<T: Destroy> Deref for Owned<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0.0
    }
}

impl<T: Destroy> Drop for DestroyOnDrop<T> {
    fn drop(&mut self) {
        self.0.destroy();
    }
}

impl WeakHandle {
    pub fn is_alive(&self) -> bool {
        self.0.strong_count() > 0
    }
}

impl PartialEq for WeakHandle {
    fn eq(&self, other: &Self) -> bool {
        self.0.ptr_eq(&other.0)
    }
}
