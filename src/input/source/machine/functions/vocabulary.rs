//! What the functions that tables are built with are called, in every language.

use crate::exact::formula::Function;

#[derive(Clone, Copy, PartialEq)]
pub(in crate::input::source::machine) enum Known {
    Root(Function),
    Square,
    Power,
    Absolute,
    Reciprocal,
    /// To a real number, from the first argument or from the last.
    Convert,
    ConvertLast,
    ToInteger,
    Fraction,
    Constant(i64),
    Same,
    Array,
    /// Its arguments are its entries.
    Vector,
    Flatten,
    /// With the entry that it is full of; `None` leaves the entries unset.
    Full(Option<i64>),
    Fill,
    Identity,
    Diagonal,
    Lower,
    Reshape,
    Transpose,
    Stack,
    Beside,
    Sum,
    Product,
    Length,
    Size,
    Range,
    Zip,
    Enumerate,
    Repeat,
    Tabulate,
    /// Applies a function to each entry.
    Map,
    /// The first entry, or the last.
    End(bool),
    Polynomial,
    Append,
    Set,
    Get,
}

pub(in crate::input::source::machine) fn known(name: &str) -> Option<Known> {
    use Known::*;
    let lower = name.to_ascii_lowercase();
    let bare = ["sunr", "petsc", "mpfr_", "gsl_", "amrex_"]
        .iter()
        .fold(lower.as_str(), |name, prefix| name.strip_prefix(prefix).unwrap_or(name));
    let bare = ["real", "scalar"].iter().fold(bare, |name, suffix| {
        name.strip_suffix(suffix).filter(|rest| !rest.is_empty()).unwrap_or(name)
    });
    Some(match bare {
        "sqrt" | "dsqrt" | "qsqrt" | "sqrtl" | "sqrtf" | "sqrtq" => Root(Function::Sqrt),
        "cbrt" | "cbrtl" | "cuberoot" => Root(Function::Cbrt),
        "cos" | "dcos" | "cosl" => Root(Function::Cos),
        "sin" | "dsin" | "sinl" => Root(Function::Sin),
        "sqr" | "square" => Square,
        "pow" | "powl" | "powf" | "powi" | "power" => Power,
        "abs" | "fabs" | "dabs" => Absolute,
        "recip" | "inv" => Reciprocal,
        "float" | "double" | "dble" | "dfloat" | "real" | "big" | "bigfloat" | "float64"
        | "longdouble" | "mpf" | "mpfr" | "decimal" | "sym" | "sympify" | "vpa" | "astype"
        | "from" | "from_f64" | "from_subset" | "into" | "as.numeric" | "as.double"
        | "setprecision" => Convert,
        "convert" | "parse" | "oftype" | "sacollect" => ConvertLast,
        "map" | "mapv" | "sapply" | "arrayfun" | "broadcast" => Map,
        "front" | "first" => End(false),
        "back" | "last" => End(true),
        "polyval" => Polynomial,
        "ntuple" => Tabulate,
        "int" | "bigint" | "int64" | "int128" | "integer" => ToInteger,
        "fraction" | "rational" | "rational64" | "mpq" | "qq" | "ratio" => Fraction,
        "one" => Constant(1),
        "zero" => Constant(0),
        "copy" | "as.matrix" | "as.vector" | "some" | "expect" | "into_iter" | "copied"
        | "cloned" | "toarray" | "deepcopy" | "clone" | "unwrap" | "item" | "tolist" | "to_vec"
        | "to_owned" | "collect" | "list" | "tuple" | "iter" | "freeze" | "view" | "data"
        | "dict" => Same,
        "array" | "asarray" | "tensor" | "as_tensor" | "matrix" | "sarray" | "smatrix" | "arr1"
        | "arr2" | "from_vec" | "from_column_slice" | "immutablematrix" => Array,
        "svector" | "mvector" | "vector" | "vec!" | "of" | "aslist" => Vector,
        "c" | "[]" | "//" | "concatenate" | "flatten" | "ravel" | "vec" | "join" => Flatten,
        "zeros" | "zeros_like" | "spzeros" | "numeric" => Full(Some(0)),
        "ones" => Full(Some(1)),
        "alloc" | "empty" | "container" | "resize" => Full(None),
        "fill" | "full" | "constantarray" => Fill,
        "eye" | "identity" | "identitymatrix" => Identity,
        "diag" | "diagm" | "diagonal" | "diagonalmatrix" => Diagonal,
        "tril" => Lower,
        "reshape" | "from_row_slice" | "from_shape_vec" | "{}" => Reshape,
        "transpose" | "permutedims" | "adjoint" | "t" => Transpose,
        "vcat" | "vstack" | "rbind" | "vertcat" => Stack,
        "hcat" | "hstack" | "cbind" | "horzcat" => Beside,
        "sum" | "fsum" | "total" | "rowsums" => Sum,
        "dot" | "matmul" | "dot_product" => Product,
        "len" | "length" | "numel" => Length,
        "size" => Size,
        "range" | "arange" | "eachindex" | "seq_len" => Range,
        "zip" => Zip,
        "enumerate" => Enumerate,
        "rep" => Repeat,
        "get_index" | "matrix_get" | "vector_get" | "at" | "getentry" => Get,
        "append" | "push" | "push!" | "push_back" | "emplace_back" | "extend" => Append,
        "matrix_set" | "vector_set" | "set" | "set_index" | "setentry" => Set,
        _ => return None,
    })
}

pub(in crate::input::source::machine) fn is_known(name: &str) -> bool {
    known(name).is_some()
}
