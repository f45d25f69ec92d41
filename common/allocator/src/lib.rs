//! The memory allocator of the binary and of the Python package. The system's makes a sweep slower, because it maps
//! fresh pages for each large table.
//!
//! Every allocation passes through code that is compiled with this crate, which is why it stands apart from its
//! unoptimised users.

#![allow(unsafe_code)]

use std::ffi::c_long;

use libmimalloc_sys::{mi_collect, mi_option_set, mi_option_set_default, mi_option_t};
use shellcount_engine::search::address_space_limit;

/// Version 2, because version 3 keeps 4 MB for each size of block on each thread, which breaks a small `--memory`.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The numbers of three options in `mimalloc.h`, which the bindings do not name.
const PURGE_DELAY: mi_option_t = 15;
const ARENA_RESERVE: mi_option_t = 23;
const ARENA_PURGE_FACTOR: mi_option_t = 24;

/// Freed memory goes back to the system after so many milliseconds, and whole segments after four times as
/// many. A sweep wants the memory of one level again for the next, and fresh pages are slow.
const PURGE_DELAY_MILLISECONDS: c_long = 250;

/// A worker also waits for the others between levels.
const WORKER_PURGE_DELAY_MILLISECONDS: c_long = 2000;

/// To be called before the program starts a thread.
pub fn tune(is_worker: bool) {
    let milliseconds = if is_worker { WORKER_PURGE_DELAY_MILLISECONDS } else { PURGE_DELAY_MILLISECONDS };
    // SAFETY: these calls only set numbers in the allocator's table of options, which no other thread reads yet.
    unsafe {
        mi_option_set_default(PURGE_DELAY, milliseconds);
        mi_option_set_default(ARENA_PURGE_FACTOR, 4);
        // An arena takes a gigabyte of addresses at a time.
        if address_space_limit().is_some() {
            mi_option_set(ARENA_RESERVE, 0);
        }
    }
}

/// Gives freed memory back to the system. The allocator would do so only while it is in use, and a notebook may stay
/// idle for hours after a count.
pub fn release_memory() {
    // SAFETY: this takes no pointer, touches only memory that is free, and may be called on any thread.
    unsafe { mi_collect(true) }
}
