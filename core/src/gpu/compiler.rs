//! Compiles pipelines: at once, or for a window on threads of their own, as one can take seconds.

use std::{
    cell::Cell,
    sync::{Arc, Mutex, OnceLock},
    thread::JoinHandle,
};

use super::device::lock;
use crate::Result;

thread_local! {
    /// Within `if_compiled`: whether a pipeline was missing.
    static HAS_MISSED: Cell<Option<bool>> = const { Cell::new(None) };
}

/// A pipeline that may still be compiling.
#[derive(Clone)]
pub struct Compiled<T>(Arc<OnceLock<T>>);

impl<T> Compiled<T> {
    /// Waits for it, except within `if_compiled`.
    pub fn get(&self) -> Option<&T> {
        if self.0.get().is_none() && HAS_MISSED.get().is_some() {
            HAS_MISSED.set(Some(true));
            return None;
        }
        Some(self.0.wait())
    }
}

/// Does work that waits for no pipeline. `None` if it had to leave one out, and must be done again.
pub fn if_compiled<T>(work: impl FnOnce() -> Result<T>) -> Result<Option<T>> {
    struct Reset;
    impl Drop for Reset {
        fn drop(&mut self) {
            HAS_MISSED.set(None);
        }
    }
    let _reset = Reset;
    HAS_MISSED.set(Some(false));
    let done = work()?;
    Ok((HAS_MISSED.get() == Some(false)).then_some(done))
}

#[derive(Default)]
pub struct Compiler {
    /// `None` if it compiles on the caller's thread.
    threads: Option<Mutex<Vec<JoinHandle<()>>>>,
}

impl Compiler {
    /// A browser has no threads to give, and compiles aside by itself.
    pub fn aside() -> Self {
        Self { threads: cfg!(not(target_arch = "wasm32")).then(Mutex::default) }
    }

    pub fn compile<T: wgpu::WasmNotSendSync + 'static>(
        &self,
        work: impl FnOnce() -> T + wgpu::WasmNotSend + 'static,
    ) -> Compiled<T> {
        let place = Arc::new(OnceLock::new());
        let compiled = Compiled(place.clone());
        let fill = move || _ = place.set(work());
        match &self.threads {
            #[cfg(not(target_arch = "wasm32"))]
            Some(threads) => lock(threads).push(std::thread::spawn(fill)),
            _ => fill(),
        }
        compiled
    }

    pub fn is_busy(&self) -> bool {
        self.threads.as_ref().is_some_and(|threads| {
            let mut threads = lock(threads);
            threads.retain(|thread| !thread.is_finished());
            !threads.is_empty()
        })
    }
}

/// No thread may be in the driver when the device or the process ends.
impl Drop for Compiler {
    fn drop(&mut self) {
        if let Some(threads) = &self.threads {
            lock(threads).drain(..).for_each(|thread| _ = thread.join());
        }
    }
}

#[test]
fn work_that_needs_an_unfinished_pipeline_is_left_for_later() {
    let (compiler, (finish, finished)) = (Compiler::aside(), std::sync::mpsc::channel());
    let compiled = compiler.compile(move || finished.recv().unwrap());
    let attempt = || if_compiled(|| Ok(compiled.get().copied())).unwrap();
    assert!(attempt().is_none() && compiler.is_busy());
    finish.send(7).unwrap();
    assert_eq!((compiled.get(), attempt()), (Some(&7), Some(Some(7))));
}
