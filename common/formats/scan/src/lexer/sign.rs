//! The signs and arrows that relate two names.

/// Which of the two names beside a sign is the lower.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// The left one.
    Up,
    /// The right one.
    Down,
    /// Neither: this is an edge of a graph.
    None,
}

/// What a sign says about the names beside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sign {
    /// Which is the lower.
    pub direction: Direction,
    /// Whether it says that the two names differ.
    pub is_strict: bool,
}

impl Sign {
    /// What a pair `(a, b)` says.
    pub const ARROW: Self = Self { direction: Direction::Up, is_strict: false };
    /// What an edge of a graph says.
    pub const EDGE: Self = Self { direction: Direction::None, is_strict: false };
    const BACK_ARROW: Self = Self { direction: Direction::Down, is_strict: false };
    const LESS: Self = Self { direction: Direction::Up, is_strict: true };
    const GREATER: Self = Self { direction: Direction::Down, is_strict: true };
}

/// `<-` needs a space after it, because `a<-1` says that `a` is below -1.
const SPELLINGS: [(Sign, &[&str]); 5] = [
    (Sign::LESS, &["<", "≺", "⋖", "⊂", "⊏", "\\prec", "\\lessdot", "\\lt"]),
    (Sign::GREATER, &[">", "≻", "⋗", "⊃", "⊐", "\\succ", "\\gtrdot", "\\gt"]),
    (
        Sign::ARROW,
        &[
            "<=",
            "->",
            "-->",
            "≤",
            "⩽",
            "≼",
            "⪯",
            "⊆",
            "⊑",
            "→",
            "⟶",
            "⇒",
            "\\le",
            "\\leq",
            "\\preceq",
            "\\to",
            "\\rightarrow",
            "\\[DirectedEdge]",
            "\u{f3d5}",
        ],
    ),
    (Sign::BACK_ARROW, &[">=", "<- ", "<--", "≥", "⩾", "≽", "⊇", "←", "⟵", "\\ge", "\\geq", "\\succeq"]),
    (Sign::EDGE, &["<->", "↔", "—", "\\[UndirectedEdge]", "\u{f3d4}"]),
];

/// The longest sign with which `rest` starts, and its length.
pub(super) fn sign_at(rest: &str) -> Option<(Sign, usize)> {
    if rest.starts_with(|c: char| c.is_ascii() && !"<>-\\".contains(c)) {
        return None;
    }
    // `\top` does not start with the sign `\to`.
    let starts_rest = |spelling: &&&str| {
        rest.strip_prefix(**spelling).is_some_and(|after| {
            !(spelling.ends_with(char::is_alphabetic) && after.starts_with(char::is_alphabetic))
        })
    };
    let found = SPELLINGS.iter().flat_map(|&(sign, spellings)| {
        spellings.iter().filter(starts_rest).map(move |spelling| (sign, spelling.len()))
    });
    found.max_by_key(|&(_, length)| length)
}

/// Whether a mark may stand in a name without quotes. Arrows and relation signs may not, known or unknown.
pub fn may_be_in_name(mark: char) -> bool {
    match mark {
        '⊤' | '⊥' => true,
        '\u{2190}'..='\u{21ff}'
        | '\u{2223}'..='\u{22ed}'
        | '\u{27f0}'..='\u{27ff}'
        | '\u{2900}'..='\u{2aff}' => false,
        _ => !mark.is_ascii() || "-+/.&$%#@!?^~".contains(mark),
    }
}
