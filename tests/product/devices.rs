//! A device for each test that is running. The unit tests use this file too.
//!
//! A software driver compiles and runs all of a device's work in turn, so tests that shared one would mostly
//! wait for each other. A test that ends passes its device on, with the shaders that it has compiled.

use std::sync::Mutex;

use crate::Gpu;

static IDLE: Mutex<Vec<&Gpu>> = Mutex::new(Vec::new());

struct Loan(&'static Gpu);

impl Drop for Loan {
    fn drop(&mut self) {
        IDLE.lock().unwrap().push(self.0);
    }
}

pub fn gpu() -> &'static Gpu {
    thread_local! {
        static LOAN: Loan = {
            let idle = IDLE.lock().unwrap().pop();
            Loan(idle.unwrap_or_else(|| Box::leak(Gpu::new().expect("these tests need an adapter").into())))
        };
    }
    LOAN.with(|loan| loan.0)
}
