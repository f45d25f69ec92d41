//! The formats that `--format` names.

/// A way to write an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Plain,
    Matrix,
}

impl Format {
    /// Each with its name on the command line, and a line of help.
    pub const ALL: &[(Self, &str, &str)] = &[
        (Self::Plain, "plain", "One facet a line, vertices apart by spaces"),
        (Self::Matrix, "matrix", "The 0/1 adjacency matrix of a poset"),
    ];
}
