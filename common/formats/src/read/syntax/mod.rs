//! One parser and one tree for lists, calls and dictionaries, as JSON, Python, Sage, GAP, Macaulay2,
//! polymake, Julia, MATLAB, Maple, Mathematica, TOPCOM and LaTeX write them.
//!
//! Nothing here knows what the tree will be read as. A [`Script`] cuts a text into statements, a [`Parser`]
//! makes a [`Node`] of each, and the readers of complexes, relations and ideals give it a meaning.

mod call;
mod fault;
mod parser;
mod printed;
mod recovery;
mod ring;
mod scope;
mod script;
mod session;
mod statement;
mod tree;

pub use shellcount_scan::lexer::{Bracket, Dialect, Direction, Kind, Lexer, Sign, group, may_be_in_name};

pub use self::call::Constructor;
pub use self::fault::SyntaxFault;
pub use self::parser::Parser;
pub use self::ring::Ring;
pub use self::scope::Scope;
pub use self::script::Script;
pub use self::statement::{Body, Joint, Statement};
pub use self::tree::{Node, Value, unquote};
