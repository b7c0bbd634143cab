//! The allow-list: every function of a library that the machine knows, by its whole name.

use std::collections::HashMap;
use std::sync::LazyLock;

use crate::exact::formula::Function::{self, Cbrt, Cos, Sin, Sqrt};
use crate::source::syntax::language::Language::{self, *};
use crate::source::syntax::rules::Rules;
use crate::source::syntax::tree::Storage::{self, Double, Integer};
use Known::*;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Known {
    Root(Function),
    /// `cospi(x)` is cos(πx).
    OfPi(Function),
    Square,
    Power,
    Absolute,
    Reciprocal,
    Fraction,
    Constant(i64),
    Polynomial,
    /// A type, which converts its first argument.
    Convert(Storage),
    /// A name that most programs give to a type of real number, or to a macro for its literals.
    RealType,
    /// A type that changes numbers in a way that is not followed.
    OtherType,
    /// Its first argument is the type.
    ConvertLast,
    /// Gives its argument itself; a copy of the outermost level; a list of its items; a full copy.
    Same,
    Shallow,
    Listed,
    Deep,
    /// An array from nested lists: always a new one; its argument, if that is one; a matrix.
    Array,
    AsArray,
    Matrix,
    /// Its arguments are its entries.
    Vector,
    /// C++'s `vector(n, x)`.
    Container,
    /// With the entry that it is full of; `None` leaves the entries unset.
    Full(Option<i64>),
    Like(i64),
    /// Storage of unknown size.
    Allocate,
    Fill,
    Identity,
    Diagonal,
    Lower,
    Flatten,
    Concatenate,
    Reshape,
    /// Its data follow the sizes, by rows or by columns.
    Shaped(bool),
    Transpose,
    Stack,
    Beside,
    Sum,
    RowSums,
    Product,
    Length,
    Size,
    Range,
    Zip,
    Enumerate,
    Repeat,
    Tabulate,
    Map,
    /// The first entry, or the last.
    End(bool),
    Get,
    Append,
    Extend,
    Set,
    /// Stores zeros in its first argument.
    Clear,
    /// The rest are not evaluated. This one only shows or checks its arguments.
    Show,
    /// It tells something of them, gives one of them, or gives a view of them.
    Observe,
    Choose,
    View,
    /// It computes something new from so many of them. One more would receive the result.
    Compute(usize),
    /// It changes its first argument, or any.
    Overwrite,
    Change,
    /// It runs text as code.
    Evaluate,
    /// It does not return.
    Abort,
}

const ALL: &[Language] = &[];

/// The first line that has a name for the language holds. Case matters only where a line uses it.
const LIST: &[(Known, &[Language], &str)] = &[
    (Root(Sqrt), ALL, "sqrt dsqrt qsqrt sqrtl sqrtf sqrtq sunrsqrt petscsqrtreal petscsqrtscalar"),
    (Root(Cbrt), ALL, "cbrt cbrtl cuberoot petsccbrtreal"),
    (Root(Cos), ALL, "cos dcos cosl petsccosreal"),
    (Root(Sin), ALL, "sin dsin sinl petscsinreal"),
    (OfPi(Cos), ALL, "cospi"),
    (OfPi(Sin), ALL, "sinpi"),
    (Square, ALL, "sqr square sunsqr petscsqr"),
    (Power, ALL, "pow powl powf powi power sunrpowerr sunrpoweri petscpowreal petscpowscalar"),
    (Absolute, ALL, "abs fabs dabs sunrabs petscabsreal"),
    (Reciprocal, ALL, "recip inv"),
    (Fraction, ALL, "fraction rational rational64 mpq qq ratio"),
    (Full(Some(0)), &[C], "Zero"),
    (Constant(0), ALL, "zero"),
    (Constant(1), ALL, "one"),
    (Polynomial, ALL, "polyval"),
    (OtherType, &[Matlab], "int8 int16 int32 int64 uint8 uint16 uint32 uint64 logical"),
    (OtherType, ALL, "float16 bfloat16 half bool bool_ uint8 int8"),
    (Convert(Double), &[Julia], "bigint int128"),
    (Convert(Double), &[Mathematica, Python], "N S"),
    (Convert(Integer), &[Python], "int16 int_ intc intp short longlong uint uint16 uint32 uint64"),
    (Convert(Integer), ALL, "int long int32 int64 bigint integer as.integer"),
    (
        Convert(Double),
        ALL,
        "float double dble dfloat real big bigfloat float64 longdouble mpf mpfr",
    ),
    (Convert(Double), ALL, "decimal sym sympify vpa from from_f64 from_subset into as.numeric"),
    (Convert(Double), ALL, "as.double setprecision object petscreal petscscalar"),
    (RealType, ALL, "T1 T2 FT RT RC TF DT value dtype lit wp dp num number cast scalar float32"),
    (RealType, ALL, "single realtype real_t real_type scalar_type scalartype value_type time_type"),
    (RealType, ALL, "rconst sun_rconst petscrealconstant real_const sunrealtype eltype float128"),
    (RealType, &[C, Julia, Python, Rust, Java, Fortran, Listing], "T F R D Q"),
    (ConvertLast, ALL, "convert parse oftype sacollect"),
    (Same, ALL, "some expect unwrap item freeze iter into_iter iter_mut as_slice data view"),
    (Same, ALL, "as.matrix as.vector move ref cref"),
    (Vector, &[R], "list"),
    (Vector, &[Julia], "tuple"),
    (Listed, &[Python], "list tuple"),
    (Shallow, ALL, "copy clone copied cloned to_vec to_owned collect dict"),
    (Shallow, &[JavaScript], "slice"),
    (Deep, ALL, "deepcopy tolist toarray structuredclone"),
    (AsArray, &[Python], "asarray as_tensor asanyarray to"),
    (Matrix, &[Python], "matrix immutablematrix"),
    (Container, &[C], "vector valarray"),
    (Array, ALL, "array tensor astype matrix sarray smatrix arr1 arr2"),
    (Vector, ALL, "svector mvector vector vec! of aslist"),
    (Full(Some(0)), ALL, "zeros spzeros numeric"),
    (Full(Some(1)), ALL, "ones"),
    (Full(None), ALL, "new[] empty"),
    (Like(0), ALL, "zeros_like empty_like similar"),
    (Like(1), ALL, "ones_like"),
    (Allocate, ALL, "malloc calloc alloc new with_capacity arraylist gsl_matrix_alloc"),
    (Allocate, ALL, "gsl_matrix_calloc gsl_vector_alloc gsl_vector_calloc"),
    (Allocate, ALL, "arkodebutchertable_alloc farkodebutchertable_alloc mristepcoupling_alloc"),
    (Fill, &[Python], "full"),
    (Fill, &[Julia, Mathematica], "fill constantarray"),
    (Identity, ALL, "eye identity identitymatrix"),
    (Diagonal, ALL, "diag diagm diagonal diagonalmatrix"),
    (Lower, ALL, "tril"),
    (Flatten, &[R], "c"),
    (Flatten, ALL, "[] // flatten"),
    (Concatenate, ALL, "concatenate"),
    (Concatenate, &[Mathematica], "join"),
    (Reshape, ALL, "reshape ravel vec {}"),
    (Shaped(false), &[Rust], "from_row_slice from_shape_vec"),
    (Shaped(true), &[Rust], "from_vec from_column_slice"),
    (Transpose, &[R], "t"),
    (Transpose, ALL, "transpose adjoint"),
    (Stack, ALL, "vcat vstack rbind vertcat"),
    (Beside, &[Python, Julia, Matlab], "hcat hstack horzcat"),
    (Sum, ALL, "sum fsum total"),
    (RowSums, ALL, "rowsums"),
    (Product, ALL, "dot matmul dot_product"),
    (Length, ALL, "len length numel"),
    (Size, ALL, "size"),
    (Range, ALL, "range arange eachindex seq_len"),
    (Zip, ALL, "zip"),
    (Enumerate, ALL, "enumerate"),
    (Repeat, &[R], "rep"),
    (Tabulate, ALL, "ntuple"),
    (Map, ALL, "map mapv sapply arrayfun broadcast"),
    (End(false), ALL, "front first"),
    (End(true), ALL, "back last"),
    (Get, ALL, "at get_index getentry gsl_matrix_get gsl_vector_get"),
    (Extend, ALL, "extend append!"),
    (Append, ALL, "append push push! push_back emplace_back"),
    (Set, ALL, "set set_index setentry gsl_matrix_set gsl_vector_set"),
    (Clear, ALL, "memset petscarrayzero petscmemzero setzero resize reserve gsl_matrix_set_zero"),
    (Evaluate, ALL, "eval exec evalin assignin"),
    (Evaluate, &[R], "assign"),
    (Evaluate, &[R, Matlab], "load run"),
    (Evaluate, &[Python], "globals locals vars"),
    (Abort, &[C, Julia, Matlab, R, Rust], "abort exit error throw stop panic! unreachable!"),
    (Overwrite, ALL, "memcpy memmove petscarraycpy petscmemcpy copyto copyto! copy! fill fill!"),
    (Overwrite, ALL, "assign update setattr setdefault fill_diagonal put sort reverse insert pop"),
    (Overwrite, ALL, "mul! rmul! clear remove shuffle splice unshift shift copy_from_slice"),
    (
        Change,
        ALL,
        "tie swap iter_swap swap_ranges transform arraycopy dswap dcopy daxpy dgemm dgemv",
    ),
    (Change, ALL, "dgesv cblas_dswap cblas_dcopy cblas_daxpy cblas_dgemm cblas_dgemv scanf"),
    (Change, &[C], "copy_n copy_if copy_backward fill_n partial_sum adjacent_difference rotate"),
    (View, ALL, "get items values keys getattr squeeze atleast_1d atleast_2d expand_dims flip"),
    (View, ALL, "reversed sorted eachrow eachcol row col block head tail begin end unsqueeze next"),
    (View, ALL, "detach cpu contiguous from_numpy chain concat filter take skip einsum diff"),
    (Show, ALL, "print println println! print! printf fprintf sprintf snprintf petscprintf disp"),
    (Show, ALL, "display show pprint repr str string format format! cat puts log info warn debug"),
    (Show, ALL, "writeline tostring deeptostring stringify savetxt assert assert! assert_eq!"),
    (Show, ALL, "assert_allclose assert_equal assert_array_equal assert_almost_equal assertequal"),
    (Show, ALL, "assert_array_almost_equal assertalmostequal asserttrue allclose isclose isapprox"),
    (Observe, ALL, "array_equal isequal isinstance type typeof sizeof hasattr callable isempty"),
    (Observe, ALL, "is_empty isnothing shape ndims ndim rows cols cbegin cend count index all any"),
    (Observe, ALL, "nrows ncols"),
    (Choose, ALL, "min max"),
    (Compute(1), ALL, "exp log2 log10 tan atan acos asin sinh cosh tanh floor ceil sign isnan"),
    (Compute(1), ALL, "isfinite isinf"),
    (Compute(2), ALL, "fmin fmax minimum maximum amin amax argmin argmax outer multiply add"),
    (Compute(2), ALL, "subtract divide atan2 round mod stack"),
    (Compute(3), ALL, "mean prod cumsum cumprod"),
    (Observe, ALL, "minval maxval norm trace det cond eig eigvals eigvalsh solve pinv expm kron"),
    (Observe, ALL, "inner tensordot cross triu where nonzero count_nonzero column_stack cbind"),
    (Observe, ALL, "tile repeat repmat pad roll delete linspace permutedims allocated present"),
    (
        Show,
        ALL,
        "plot semilogy semilogx loglog scatter spy free petscfree petscmalloc1 petsccalloc1",
    ),
];

type Meanings = Vec<(Known, &'static [Language])>;

static BY_NAME: LazyLock<HashMap<&str, Meanings>> = LazyLock::new(|| {
    let mut all: HashMap<&str, Vec<_>> = HashMap::new();
    for &(known, languages, names) in LIST {
        names.split(' ').for_each(|name| all.entry(name).or_default().push((known, languages)));
    }
    all
});

pub(crate) fn known(name: &str, rules: &Rules) -> Option<Known> {
    let find = |name: &str| {
        let lines = BY_NAME.get(name)?;
        let own = lines.iter().find(|(_, only)| only.is_empty() || only.contains(&rules.library));
        // A listing may be a fragment of any language.
        own.or(lines.first().filter(|_| rules.is_listing && name != "t")).map(|(known, _)| *known)
    };
    find(name).or_else(|| find(&Some(name).filter(|name| name.len() > 1)?.to_ascii_lowercase()))
}

impl Known {
    /// Whether it makes sense to drop its result.
    pub fn is_statement(self) -> bool {
        matches!(self, Append | Extend | Set | Clear | Show | Overwrite | Change | Abort)
    }

    /// How many arguments it only reads. NumPy and C++ store the result in a further one.
    pub fn inputs(self) -> usize {
        match self {
            Root(_) | Square | Absolute | Shallow => 1,
            Power | Product => 2,
            Sum => 3,
            Compute(inputs) => inputs,
            _ => usize::MAX,
        }
    }

    /// Whether its result may share entries with an argument.
    pub fn may_show(self) -> bool {
        matches!(
            self,
            View | Same
                | Shallow
                | Listed
                | AsArray
                | Reshape
                | Transpose
                | Diagonal
                | Zip
                | Enumerate
                | Map
                | Get
                | End(_)
                | Vector
        )
    }
}
