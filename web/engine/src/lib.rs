//! The boundary between `acplab::workbench` and the page's worker. Both directions carry JSON,
//! which is copied, so neither side keeps a pointer into the other.

use std::alloc::System;
use std::cell::RefCell;
use std::time::Duration;

use acplab::workbench::{Platform, Workbench};
use cap::Cap;

#[global_allocator]
static ALLOCATOR: Cap<System> = Cap::new(System, usize::MAX);

#[link(wasm_import_module = "page")]
unsafe extern "C" {
    safe fn milliseconds() -> f64;
    /// Fills the buffer with the waiting request, whose length `serve` was told.
    fn receive(buffer: *mut u8);
    /// Only reads.
    safe fn send(message: *const u8, length: usize);
    /// Tells the trap that follows from one for lack of memory.
    safe fn panicked();
}

thread_local! {
    static WORKBENCH: RefCell<Workbench> = RefCell::new(Workbench::new(Platform {
        clock: || Duration::from_secs_f64(milliseconds() / 1000.0),
        memory_in_use: || ALLOCATOR.allocated(),
        send: |message| send(message.as_ptr(), message.len()),
    }));
}

/// Answers the waiting request, which has this many bytes.
#[unsafe(no_mangle)]
pub extern "C" fn serve(length: usize) {
    std::panic::set_hook(Box::new(|_| panicked()));
    let mut request = vec![0; length];
    // SAFETY: the worker writes exactly `length` bytes.
    unsafe { receive(request.as_mut_ptr()) };
    WORKBENCH.with_borrow_mut(|workbench| workbench.serve(&String::from_utf8_lossy(&request)));
}
