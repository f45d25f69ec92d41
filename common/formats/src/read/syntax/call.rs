//! The functions that are understood: those that only wrap a list, and those that make an object of one.

use shellcount_scan::lexer::{Bracket, Sign};
use shellcount_scan::name::is_among;

use super::fault::SyntaxFault;
use super::parser::MAX_RANGE;
use super::scope::Scope;
use super::tree::{Node, Value};
use crate::read::error::{Misread, excerpt, fault_at};

/// What a function makes of its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Constructor {
    /// A complex, of its facets.
    Complex,
    /// Macaulay2's `simplicialComplex`: a complex, of monomials or of the ideal of its non-faces.
    MonomialComplex,
    IndependenceComplex,
    CliqueComplex,
    OrderComplex,
    Ideal,
    Graph,
    /// A poset or a directed graph. Lists of upper covers number its elements from `first`, where the name of
    /// the function shows the system.
    Poset {
        first: Option<usize>,
    },
}

impl Constructor {
    pub fn makes_complex(self) -> bool {
        !matches!(self, Self::Ideal | Self::Graph | Self::Poset { .. })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Function {
    Make(Constructor),
    Simplex,
    /// Makes a list in these brackets, of a list or of its several arguments.
    Collection(Bracket),
    /// Changes only the type of a number or a string.
    Cast,
    Record,
    /// Python's `range`.
    Range,
    Edge(Sign),
    /// Shows its argument or asks something about it, so the argument is what the user means.
    Question,
}

/// Keyword arguments that leave an object as it is.
const HARMLESS_KEYWORDS: &str = "dtype shape maximality_check sort_facets is_mutable is_immutable immutable name \
    cover_relations facade linear_extension sparse AntisymmetryStrategy VertexLabels GraphLayout";
const QUESTIONS: &str = "print println show display tostring time facets isshellable shellingorder ispure \
    isvertexdecomposable iscohenmacaulay fvector hvector homology linearextensions coverrelations \
    coveringrelations hassediagram cardinality";

fn function(name: &str) -> Option<Function> {
    use Constructor::*;
    let name = name.rsplit(['.', ':', '\\']).next()?;
    let plain = name.to_ascii_lowercase().replace('_', "");
    Some(match plain.trim_end_matches(|character: char| character.is_ascii_digit()) {
        _ if name == "simplicialComplex" => Function::Make(MonomialComplex),
        "simplicialcomplex" | "abstractsimplicialcomplex" | "geometricsimplicialcomplex" => {
            Function::Make(Complex)
        }
        "sc" | "scfromfacets" | "maximalsimplicestosimplicialcomplex" => Function::Make(Complex),
        "independencecomplex" => Function::Make(IndependenceComplex),
        "cliquecomplex" => Function::Make(CliqueComplex),
        "ordercomplex" => Function::Make(OrderComplex),
        "ideal" | "monomialideal" | "edgeideal" | "hypergraph" => Function::Make(Ideal),
        "graph" => Function::Make(Graph),
        "cposet" => Function::Make(Poset { first: Some(1) }),
        "latticeposet" | "meetsemilattice" | "joinsemilattice" => Function::Make(Poset { first: Some(0) }),
        "poset" | "digraph" | "partiallyorderedset" | "digraphbyedges" => {
            Function::Make(Poset { first: None })
        }
        "simplex" => Function::Simplex,
        "set" | "frozenset" => Function::Collection(Bracket::Brace),
        "tuple" => Function::Collection(Bracket::Round),
        "list" | "tolist" | "collect" | "array" | "asarray" | "matrix" | "tensor" | "vector" | "any" => {
            Function::Collection(Bracket::Square)
        }
        "c" if name == "c" => Function::Collection(Bracket::Square),
        "int" | "uint" | "float" | "str" | "integer" => Function::Cast,
        "rec" | "dict" | "hashtable" | "association" | "matroid" => Function::Record,
        "range" if name == "range" => Function::Range,
        "directededge" | "rule" => Function::Edge(Sign::ARROW),
        "undirectededge" => Function::Edge(Sign::EDGE),
        plain if is_among(plain, QUESTIONS) => Function::Question,
        _ => return None,
    })
}

/// What this function makes, if that is a complex, a poset, a graph or an ideal.
pub(super) fn constructor(name: &str) -> Option<Constructor> {
    if let Function::Make(constructor) = function(name)? { Some(constructor) } else { None }
}

/// Whether Macaulay2 applies this word to what follows it after a space.
pub(super) fn needs_no_brackets(name: &str) -> bool {
    (name.len() > 2 && constructor(name).is_some())
        || is_among(name, "set matrix hashTable")
        || (name.starts_with(char::is_lowercase)
            && name != "facets"
            && function(name) == Some(Function::Question))
}

/// The value of `object.name()`, if that method is understood.
pub(super) fn apply_method<'a>(object: Node<'a>, name: &str) -> Option<Node<'a>> {
    match function(name)? {
        Function::Question => Some(object),
        Function::Make(constructor @ (Constructor::CliqueComplex | Constructor::OrderComplex)) => {
            Some(Node::new(object.at, Value::Object(constructor, vec![object])))
        }
        _ => None,
    }
}

/// The value of a call at byte `at`. `arguments` is the list that follows `name`, in whatever brackets it has.
/// `resolve` replaces variables by their values.
pub(super) fn apply<'a>(
    at: usize,
    name: &'a str,
    arguments: Node<'a>,
    scope: &Scope,
    mut resolve: impl FnMut(Node<'a>) -> Result<Node<'a>, Misread>,
) -> Result<Node<'a>, Misread> {
    let refuse = || fault_at(at, SyntaxFault::Function(excerpt(name)));
    let Some(function) =
        function(name).filter(|_| name != "c" || arguments.bracket() == Some(Bracket::Round))
    else {
        // `x[1]`, `v(1,2)` and `Subscript[x,1]` are vertices.
        let is_vertex = (name.chars().count() <= 2 || name == "Subscript") && arguments.height() == 1;
        return Ok(match arguments.name().filter(|_| is_vertex) {
            Some(index) => Node::word(at, format!("{name}{index}")),
            None => Node::new(at, Value::Call(name, Box::new(arguments))),
        });
    };
    let Value::List(bracket, mut items) = arguments.value else { return refuse() };
    // The object of a method, as in `G.clique_complex()`.
    if let Some((object, method)) = name.rsplit_once('.')
        && items.is_empty()
        && scope.definition(object, at).is_some()
        && function != Function::Question
    {
        return apply_method(resolve(Node::word(at, object))?, method).map_or_else(refuse, Ok);
    }
    let is_pair = |item: &Node<'_>| matches!(item.value, Value::Pair(_));
    let takes_fields = matches!(function, Function::Record | Function::Make(Constructor::Complex));
    if takes_fields && !items.is_empty() && items.iter().all(is_pair) {
        return Ok(Node::list(at, Bracket::Brace, items));
    }
    items.retain(|item| !item.field().is_some_and(|(key, _)| is_among(key, HARMLESS_KEYWORDS)));
    if items.iter().any(is_pair) {
        return refuse();
    }
    // In `f(x)` and Mathematica's `f[{1,2}]` the brackets belong to the call. In `f{x,y}`, Julia's `Any[x,y]`
    // and Mathematica's `List[x,y]` they belong to the one argument.
    let is_call = match (bracket, function, items.as_slice()) {
        (Bracket::Brace, ..) => false,
        (_, Function::Collection(_), [only]) => {
            name != "c" && (bracket == Bracket::Round || only.height() > 1)
        }
        (_, Function::Collection(_), _) => false,
        (Bracket::Square, Function::Cast, _) => false,
        (Bracket::Square, Function::Simplex | Function::Make(Constructor::Complex), [only]) => {
            only.height() > usize::from(function != Function::Simplex)
        }
        (Bracket::Square, Function::Make(Constructor::Complex), _) | (_, Function::Simplex, [_, _, ..]) => {
            false
        }
        _ => true,
    };
    if !is_call {
        items = vec![Node::list(at, bracket, items)];
    }
    if let Function::Make(constructor) = function {
        let arguments = items.into_iter().map(resolve).collect::<Result<_, _>>()?;
        return Ok(Node::new(at, Value::Object(constructor, arguments)));
    }
    if function == Function::Range {
        let numbers: Option<Vec<usize>> = items.iter().map(|item| item.bare_word()?.parse().ok()).collect();
        let range = match numbers.as_deref() {
            Some(&[end]) if end <= MAX_RANGE => 0..end,
            Some(&[start, end]) if end <= MAX_RANGE => start..end,
            _ => return refuse(),
        };
        return Ok(Node::list(
            at,
            Bracket::Square,
            range.map(|number| Node::word(at, number.to_string())).collect(),
        ));
    }
    let mut items = items.into_iter();
    let (Some(argument), second, None) = (items.next(), items.next(), items.next()) else { return refuse() };
    Ok(match (function, argument.value, second) {
        (Function::Edge(sign), value, Some(second)) => {
            Node::new(at, Value::Chain(Box::new(Node { value, ..argument }), vec![(sign, second)]))
        }
        (_, _, Some(_)) => return refuse(),
        (Function::Simplex, Value::List(_, vertices), _) => Node::new(at, Value::Face(vertices)),
        (Function::Collection(bracket), Value::List(_, items), _) => Node::list(at, bracket, items),
        (Function::Cast | Function::Record, value @ Value::List(..), _)
        | (Function::Cast, value @ (Value::Word(_) | Value::Quoted(_)), _)
        | (Function::Question, value, _) => Node::new(at, value),
        _ => return refuse(),
    })
}
