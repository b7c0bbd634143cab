//! The rules in which the languages differ. The machine asks these, and never for the language.

use super::language::Language;

/// What an assignment or a call does with an array or a record.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Transfer {
    Copies,
    /// Both names hold one object, until either is given another.
    Shares,
    /// The parameter is the caller's variable, even if that is a number.
    Refers,
    /// It copies, but for pointers and references.
    AsDeclared,
}

/// The variable that an assignment writes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Assigns {
    /// One of the function's own.
    Local,
    /// One of the function or of a function around it, but no global one.
    Enclosing,
    /// The nearest of that name; with none in sight, one of the function's own.
    Nearest,
    /// The nearest of that name; with none in sight, one that a header declares.
    NearestOrGlobal,
}

/// What the variable of a `for` holds behind its loop.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Counter {
    /// It is the loop's own, and is gone.
    Gone,
    Last,
    /// One step more than its last value.
    Past,
}

/// What `[1, 2]` is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Literal {
    /// A list of any objects, on which there is no arithmetic entry by entry.
    Sequence,
    Row,
    Column,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Rules {
    /// The key to the allow-list.
    pub library: Language,
    pub assignment: Transfer,
    pub passing: Transfer,
    /// A function that is not in sight may take a number by reference.
    pub may_take_references: bool,
    /// A function of the library that gets one argument too many stores its result there.
    pub has_output_arguments: bool,
    /// `f!` is how the language says that f changes its arguments.
    pub marks_changes: bool,
    /// A slice of an array of numbers shows the entries of that array.
    pub slices_share: bool,
    /// `x += y` changes the array that x holds.
    pub updates_in_place: bool,
    /// Assigning to an array keeps its shape, and a number fills it.
    pub fills_arrays: bool,
    /// The subscripts of a target are evaluated before the value.
    pub targets_come_first: bool,
    pub assigns: Assigns,
    pub counter: Counter,
    /// Whether a loop at the top level assigns a global variable depends on how the file is run.
    pub has_soft_scopes: bool,
    /// A closure keeps the values that variables had when it was made.
    pub closures_copy: bool,
    /// A function can be called above its definition.
    pub hoists_functions: bool,
    /// A method sees the variables of its class without `self`.
    pub methods_see_class: bool,
    /// Declaring a name again adds to what is known of it; else it makes a new variable.
    pub declarations_add_up: bool,
    /// The constants of a file or type may come in any order.
    pub constants_are_unordered: bool,
    /// There is no order of statements, so a second value for a name is a slip.
    pub is_listing: bool,
    /// A function returns its last expression.
    pub returns_last_value: bool,
    /// Variables have types, and `1/2` is 0.
    pub truncates: bool,
    /// The bits of a plain integer, if it overflows in silence.
    pub integer_bits: Option<u32>,
    /// An undeclared variable is an integer if its name starts with one of i to n.
    pub types_by_letter: bool,
    /// An array that is made of integers stays one.
    pub infers_integer_arrays: bool,
    /// `a < b < c` compares b twice.
    pub chains_comparisons: bool,
    pub literal: Literal,
    /// A vector is a row or a column, and arithmetic tells them apart.
    pub has_directions: bool,
    pub first_index: i64,
    /// Index −1 is the last, and a slice is cut to its array.
    pub counts_from_end: bool,
    pub is_column_major: bool,
    /// `a(i)` may be an entry of an array.
    pub indexes_with_calls: bool,
    /// The name of an array is a pointer to its first entry.
    pub arrays_decay: bool,
    /// `1:0` counts down.
    pub ranges_turn: bool,
    /// `T` and `F` are true and false, and the library is R's, in which a list is no vector.
    pub has_letters_for_truth: bool,
    /// An array grows to take an entry.
    pub arrays_grow: bool,
}

impl Rules {
    /// C++, and C where the file does not say which of the two it is.
    const CPP: Self = Self {
        library: Language::C,
        assignment: Transfer::AsDeclared,
        passing: Transfer::AsDeclared,
        may_take_references: true,
        has_output_arguments: true,
        marks_changes: false,
        slices_share: false,
        updates_in_place: false,
        fills_arrays: false,
        targets_come_first: false,
        assigns: Assigns::NearestOrGlobal,
        counter: Counter::Gone,
        has_soft_scopes: false,
        closures_copy: false,
        hoists_functions: true,
        methods_see_class: true,
        declarations_add_up: false,
        constants_are_unordered: false,
        is_listing: false,
        returns_last_value: false,
        truncates: true,
        integer_bits: Some(32),
        types_by_letter: false,
        infers_integer_arrays: false,
        chains_comparisons: false,
        literal: Literal::Row,
        has_directions: false,
        first_index: 0,
        counts_from_end: false,
        is_column_major: false,
        indexes_with_calls: true,
        arrays_decay: true,
        ranges_turn: false,
        has_letters_for_truth: false,
        arrays_grow: false,
    };

    const PLAIN_C: Self = Self { may_take_references: false, ..Self::CPP };

    const RUST: Self = Self {
        library: Language::Rust,
        has_output_arguments: false,
        arrays_decay: false,
        passing: Transfer::Shares,
        constants_are_unordered: true,
        returns_last_value: true,
        integer_bits: None,
        indexes_with_calls: false,
        ..Self::PLAIN_C
    };

    const JAVA: Self = Self {
        library: Language::Java,
        has_output_arguments: false,
        arrays_decay: false,
        assignment: Transfer::Shares,
        passing: Transfer::Shares,
        targets_come_first: true,
        literal: Literal::Sequence,
        indexes_with_calls: false,
        ..Self::PLAIN_C
    };

    const JAVASCRIPT: Self = Self {
        library: Language::JavaScript,
        methods_see_class: false,
        truncates: false,
        integer_bits: None,
        arrays_grow: true,
        ..Self::JAVA
    };

    const PYTHON: Self = Self {
        library: Language::Python,
        has_output_arguments: true,
        slices_share: true,
        updates_in_place: true,
        targets_come_first: false,
        assigns: Assigns::Local,
        counter: Counter::Last,
        hoists_functions: false,
        infers_integer_arrays: true,
        chains_comparisons: true,
        counts_from_end: true,
        arrays_grow: false,
        ..Self::JAVASCRIPT
    };

    const JULIA: Self = Self {
        library: Language::Julia,
        has_soft_scopes: true,
        marks_changes: true,
        targets_come_first: false,
        assigns: Assigns::Enclosing,
        methods_see_class: true,
        returns_last_value: true,
        integer_bits: Some(64),
        chains_comparisons: true,
        literal: Literal::Column,
        has_directions: true,
        first_index: 1,
        is_column_major: true,
        arrays_grow: false,
        ..Self::JAVASCRIPT
    };

    const FORTRAN: Self = Self {
        library: Language::Fortran,
        has_output_arguments: false,
        arrays_decay: false,
        assignment: Transfer::Copies,
        passing: Transfer::Refers,
        fills_arrays: true,
        assigns: Assigns::Nearest,
        counter: Counter::Past,
        declarations_add_up: true,
        types_by_letter: true,
        first_index: 1,
        is_column_major: true,
        ..Self::CPP
    };

    const MATLAB: Self = Self {
        library: Language::Matlab,
        has_output_arguments: false,
        arrays_decay: false,
        assignment: Transfer::Copies,
        passing: Transfer::Copies,
        assigns: Assigns::Enclosing,
        counter: Counter::Last,
        closures_copy: true,
        methods_see_class: false,
        truncates: false,
        integer_bits: None,
        has_directions: true,
        first_index: 1,
        is_column_major: true,
        arrays_grow: true,
        ..Self::PLAIN_C
    };

    const R: Self = Self {
        library: Language::R,
        assigns: Assigns::Local,
        ranges_turn: true,
        has_letters_for_truth: true,
        closures_copy: false,
        returns_last_value: true,
        has_directions: false,
        indexes_with_calls: false,
        ..Self::MATLAB
    };

    const MATHEMATICA: Self = Self {
        library: Language::Mathematica,
        ranges_turn: false,
        has_letters_for_truth: false,
        assigns: Assigns::Nearest,
        counts_from_end: true,
        is_column_major: false,
        indexes_with_calls: true,
        arrays_grow: false,
        ..Self::R
    };

    /// A listing may be a fragment of any language, so a call may change what it is given.
    const LISTING: Self = Self {
        library: Language::Listing,
        passing: Transfer::AsDeclared,
        closures_copy: false,
        is_listing: true,
        is_column_major: false,
        arrays_grow: false,
        ..Self::MATLAB
    };

    pub fn of(language: Language) -> &'static Self {
        match language {
            Language::C => &Self::CPP,
            Language::Java => &Self::JAVA,
            Language::JavaScript => &Self::JAVASCRIPT,
            Language::Rust => &Self::RUST,
            Language::Fortran | Language::FixedFortran => &Self::FORTRAN,
            Language::Python => &Self::PYTHON,
            Language::Julia => &Self::JULIA,
            Language::Matlab => &Self::MATLAB,
            Language::R => &Self::R,
            Language::Mathematica => &Self::MATHEMATICA,
            Language::Listing => &Self::LISTING,
        }
    }

    /// Only one extension tells C from C++.
    pub fn of_file(language: Language, name: &str) -> &'static Self {
        let extension = std::path::Path::new(name).extension();
        if extension.is_some_and(|extension| extension == "c") {
            &Self::PLAIN_C
        } else {
            Self::of(language)
        }
    }

    /// Whether arrays and records are objects, to which variables only point.
    pub fn has_objects(&self) -> bool {
        self.assignment == Transfer::Shares
    }
}

impl Language {
    pub fn rules(self) -> &'static Rules {
        Rules::of(self)
    }
}
