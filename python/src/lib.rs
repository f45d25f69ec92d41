//! The module `shellcount._native`, which `python/shellcount/_native.pyi` describes.
//!
//! It deals in names of vertices and numbers of letters. The Python side turns the caller's objects into those, and
//! results back into the caller's objects.

mod failure;
mod input;
mod news;
mod reading;
mod results;
mod run;
mod stream;

use pyo3::prelude::*;

#[pymodule]
#[pyo3(name = "_native")]
fn native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    shellcount_allocator::tune(false);
    news::collect_warnings();
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<input::Input>()?;
    module.add_class::<reading::Reading>()?;
    module.add_class::<run::Run>()?;
    module.add_class::<stream::Inputs>()?;
    module.add_class::<stream::Listing>()
}
