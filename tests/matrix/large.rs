//! Problems whose factors have dense blocks, and the limit on memory.

use kutta::ErrorKind;
use kutta::numeric::{DoubleDouble, Matrix, Real, Sparse, Stepper, System};
use kutta::problems::Settings;

use crate::support::*;

const SIDE: usize = 11;
const SIZE: usize = SIDE * SIDE * SIDE;

/// A seven-point matrix on a cube, with `diagonal`, and weights that differ from edge to edge.
fn cube<T: Real>(diagonal: f64, beside: f64) -> Sparse<T> {
    let edges = (0..SIZE)
        .flat_map(|i| [1, SIDE, SIDE * SIDE].map(|d| (i, d)))
        .filter(|(i, d)| i / d % SIDE + 1 < SIDE);
    let both = edges.flat_map(|(i, d)| {
        [(i, i + d), (i + d, i)].map(|(i, j)| (i, j, beside * (1.0 - ((i + j) % 7) as f64 / 16.0)))
    });
    let all = both.chain((0..SIZE).map(|i| (i, i, diagonal)));
    Sparse::from_entries(SIZE, SIZE, all.map(|(i, j, x)| (i, j, T::from_f64(x)))).unwrap()
}

fn face<T: Real>() -> Sparse<T> {
    Sparse::from_entries(SIDE * SIDE, SIZE, (0..SIDE * SIDE).map(|i| (i, i, T::from_f64(2.0))))
        .unwrap()
}

/// The largest residual of MV = A⋆U + F and BU = Ξ in one step.
fn residual<T: Real>(name: &str, diagonal: f64) -> f64 {
    let system =
        System::new(cube::<T>(diagonal, 64.0), face()).unwrap().with_mass(&cube(8.0, 1.0)).unwrap();
    let (method, n) = (method::<T>(name), system.equations());
    let data = |columns| scrambled(1, method.stages(), columns)[0].map(|&x| T::from_f64(x));
    let (forcing, boundary, u): (Matrix<T>, Matrix<T>, _) =
        (data(n), data(SIZE - n), data(SIZE).row(0).to_vec());
    let stepper = Stepper::new(&system, &method, T::from_f64(0.25)).unwrap();
    let step = stepper.step(&u, &forcing, &boundary);
    let stages = stepper.stages(&u, &step);
    let of_stage = |i: usize| {
        let (left, right) =
            (system.mass().apply(step.slopes.row(i)), system.operator().apply(stages.row(i)));
        let inside = left.into_iter().zip(right).zip(forcing.row(i)).map(|((x, y), f)| x - y - f);
        let trace = system
            .constraint()
            .apply(stages.row(i))
            .into_iter()
            .zip(boundary.row(i))
            .map(|(x, y)| x - y);
        inside.chain(trace).map(|x| x.magnitude()).collect::<Vec<_>>()
    };
    let all: Vec<f64> = (0..method.stages()).flat_map(of_stage).collect();
    assert!(all.iter().all(|x| x.is_finite()));
    all.into_iter().fold(0.0, f64::max)
}

#[test]
fn a_step_by_blocks_solves_the_stage_equations() {
    for name in ["sdirk4", "radau-iia:3", "gauss:2"] {
        assert!(residual::<f64>(name, -400.0) < 1e-8, "{name}");
    }
    assert!(residual::<DoubleDouble>("radau-iia:2", -400.0) < 1e-24);
    // Here M − kγA⋆ has a zero diagonal, and needs pivoting.
    assert!(residual::<f64>("radau-iia:1", 32.0) < 1e-6);
}

/// The largest entry of Pv − f beside those of |P||v|, where one step of implicit Euler solves for v.
fn backward_error(size: usize, entries: &[(usize, usize, f64)]) -> kutta::Result<f64> {
    let negated = entries.iter().map(|&(i, j, x)| (i, j, -x));
    let operator = Sparse::from_entries(size, size, negated.chain((0..size).map(|i| (i, i, 1.0))))?;
    let system = System::new(operator, Sparse::from_entries(0, size, [])?)?;
    let (euler, f) = (method("radau-iia:1"), scrambled(1, 1, size).remove(0));
    let v =
        Stepper::new(&system, &euler, 1.0)?.step(&vec![0.0; size], &f, &Matrix::zeros(1, 0)).value;
    let (mut rest, mut scale) = (f.row(0).to_vec(), vec![0.0; size]);
    for &(i, j, x) in entries {
        rest[i] -= x * v[j];
        scale[i] += (x * v[j]).abs();
    }
    assert!(rest.iter().all(|x| x.is_finite()));
    let largest = |x: Vec<f64>| x.into_iter().map(f64::abs).fold(0.0, f64::max);
    Ok(largest(rest) / largest(scale))
}

#[test]
fn pivots_are_found_wherever_they_lie() {
    for seed in 0..60_usize {
        let size = [2, 3, 17, 101, 257][seed % 5];
        let scatter = |n: usize| (n + seed).pow(3) % 7919;
        // The large entries follow a permutation, so most of the diagonal is zero or tiny.
        let partner = |i: usize| (i * (1 + seed % (size - 1)) + seed) % size;
        let mut entries = Vec::new();
        for i in 0..size {
            entries.push((i, partner(i), 8.0));
            entries.push((i, i, if seed % 2 == 0 { 0.0 } else { 1.0 / 1_048_576.0 }));
            for n in 3 * i..3 * i + seed % 4 {
                entries.push((i, scatter(n) % size, (scatter(n + 1) % 17) as f64 / 4.0 - 2.0));
            }
        }
        assert!(backward_error(size, &entries).unwrap() < 1e-12, "seed {seed}");
        entries.retain(|&(_, j, _)| j != seed % size);
        assert_eq!(backward_error(size, &entries).unwrap_err().kind(), ErrorKind::Numerical);
    }
}

#[test]
fn convection_of_any_strength_is_solved_stably() {
    for wind in [0.5, 64.0, 1e4, 1e9] {
        let edges = cube::<f64>(6.0, -1.0);
        let blown = edges.entries().map(|(i, j, &x)| (i, j, x + wind * f64::from(i.cmp(&j) as i8)));
        assert!(backward_error(SIZE, &blown.collect::<Vec<_>>()).unwrap() < 1e-11, "{wind}");
    }
}

#[test]
fn the_norm_by_blocks_is_that_of_the_mass_matrix() {
    let none = || Sparse::from_entries(0, SIZE, []).unwrap();
    let system = |diagonal| {
        System::new(cube::<f64>(-6.0, 1.0), none()).unwrap().with_mass(&cube(diagonal, 1.0))
    };
    let (u, system_8) = (scrambled(1, 1, SIZE).remove(0), system(8.0).unwrap());
    let image = system_8.mass().apply(u.row(0));
    let square: f64 = image.iter().zip(u.row(0)).map(|(x, y)| x * y).sum();
    assert_relative(&[system_8.norm(&image)], &[square.sqrt()], 1e-12);
    assert!(system(4.0).unwrap_err().message().contains("positive definite"));
}

#[test]
fn a_refusal_says_how_much_memory_would_do() {
    // A mass matrix is factored as the file is read, and the stage equations are planned last.
    let problems = [("heat-dirichlet", Some(20_000)), ("examples/l-shape/manufactured.toml", None)];
    for (problem, cells) in problems {
        let run = |memory: usize| {
            try_study(problem, "sdirk4", |o| {
                (o.cells, o.steps, o.memory) = (cells, vec![2, 4], memory)
            })
        };
        let mut memory = 1000;
        for round in 0..2 {
            // The factors of a band are so small that the first figure, rounded up, may cover them.
            let Err(error) = run(memory) else {
                assert!(round > 0);
                break;
            };
            let message = error.message();
            assert!(error.kind() == ErrorKind::Limit && message.contains("--memory"));
            assert!(message.ends_with("or take a coarser grid"), "nothing else would help");
            let need = message.split("needs ").nth(1).unwrap().split(" of").next().unwrap();
            memory = Settings::bytes(need).unwrap();
        }
        assert_eq!(
            errors(&run(memory).unwrap(), "step"),
            errors(&run(100 * memory).unwrap(), "step")
        );
    }
    let coupled = try_study("heat-dirichlet", "radau-iia:3", |o| {
        (o.cells, o.memory) = (Some(20_000), 60_000_000)
    });
    assert!(coupled.unwrap_err().message().ends_with("or an SDIRK method"));
    assert_eq!(["2GiB", "1.5 mb"].map(|size| Settings::bytes(size).unwrap()), [2 << 30, 1_500_000]);
    assert!(["8", "G", "-1G", "8X"].iter().all(|size| Settings::bytes(size).is_err()));
}
