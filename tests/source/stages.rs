//! Stages that are written as formulas.

use crate::{assert_read, assert_refused, findings, json};

const HEUN: &str = "; 1 | 1/2 1/2";
const MIDPOINT: &str = "; 1/2 | 0 1";

#[test]
fn the_classical_method_as_people_write_it() {
    let texts = [
        (
            "py",
            "def f(t, y):\n    return -y\nh = 0.1\nt, y = 0, 1.0\nfor n in range(10):\n    k1 = h*f(t, y)\n    k2 = h*f(t + h/2, y + k1/2)\n    k3 = h*f(t + h/2, y + k2/2)\n    k4 = h*f(t + h, y + k3)\n    y += (k1 + 2*k2 + 2*k3 + k4)/6\n    t += h\nprint(y)",
        ),
        (
            "py",
            "def rk4(f, y0, t):\n    y = np.zeros((len(t), len(y0)))\n    y[0] = y0\n    for i in range(len(t) - 1):\n        h = t[i+1] - t[i]\n        k1 = f(y[i], t[i])\n        k2 = f(y[i] + k1 * h / 2., t[i] + h / 2.)\n        k3 = f(y[i] + k2 * h / 2., t[i] + h / 2.)\n        k4 = f(y[i] + k3 * h, t[i] + h)\n        y[i+1] = y[i] + (h / 6.) * (k1 + 2*k2 + 2*k3 + k4)\n    return y",
        ),
        (
            "py",
            "def step(x, v, dt):\n    k1x, k1v = f(x, v)\n    k2x, k2v = f(x + dt/2*k1x, v + dt/2*k1v)\n    k3x, k3v = f(x + dt/2*k2x, v + dt/2*k2v)\n    k4x, k4v = f(x + dt*k3x, v + dt*k3v)\n    return x + dt/6*(k1x + 2*k2x + 2*k3x + k4x), v + dt/6*(k1v + 2*k2v + 2*k3v + k4v)",
        ),
        (
            "py",
            "for i in range(n):\n    k1 = h*f(x, y)\n    l1 = h*g(x, y)\n    k2 = h*f(x + k1/2, y + l1/2)\n    l2 = h*g(x + k1/2, y + l1/2)\n    k3 = h*f(x + k2/2, y + l2/2)\n    l3 = h*g(x + k2/2, y + l2/2)\n    k4 = h*f(x + k3, y + l3)\n    l4 = h*g(x + k3, y + l3)\n    x = x + (k1 + 2*k2 + 2*k3 + k4)/6\n    y = y + (l1 + 2*l2 + 2*l3 + l4)/6",
        ),
        (
            "py",
            "def step(self, y, dt):\n    k1 = self.f(y)\n    k2 = self.f([y[i] + dt/2*k1[i] for i in range(len(y))])\n    k3 = self.f([a + dt/2*k for a, k in zip(y, k2)])\n    k4 = self.f([a + dt*k for a, k in zip(y, k3)])\n    return [y[i] + dt*(k1[i] + 2*k2[i] + 2*k3[i] + k4[i])/6 for i in range(len(y))]",
        ),
        (
            "m",
            "h = 0.5; x = 0:h:3; y = zeros(1, length(x)); y(1) = 5;\nF = @(t, r) 3.*exp(-t) - 0.4*r;\nfor i = 1:(length(x) - 1)\n  k_1 = F(x(i), y(i));\n  k_2 = F(x(i) + 0.5*h, y(i) + 0.5*h*k_1);\n  k_3 = F((x(i) + 0.5*h), (y(i) + 0.5*h*k_2));\n  k_4 = F((x(i) + h), (y(i) + k_3*h));\n  y(i+1) = y(i) + (1/6)*(k_1 + 2*k_2 + 2*k_3 + k_4)*h;\nend",
        ),
        (
            "m",
            "function y = rk4(f, t, y0, h)\nfor n = 1:N\n  k1 = feval(f, t(n), y(:,n));\n  k2 = feval(f, t(n) + h/2, y(:,n) + h/2*k1);\n  k3 = feval(f, t(n) + h/2, y(:,n) + h/2*k2);\n  k4 = feval(f, t(n+1), y(:,n) + h*k3);\n  y(:,n+1) = y(:,n) + h/6*(k1 + 2*k2 + 2*k3 + k4);\nend",
        ),
        (
            "c",
            "void rk4(double y[], double dydx[], int n, double x, double h, double out[], void (*derivs)(double, double[], double[])) {\n  double hh = h*0.5, h6 = h/6.0, xh = x + hh, dym[9], dyt[9], yt[9];\n  int i;\n  for (i = 0; i < n; i++) yt[i] = y[i] + hh*dydx[i];\n  (*derivs)(xh, yt, dyt);\n  for (i = 0; i < n; i++) yt[i] = y[i] + hh*dyt[i];\n  (*derivs)(xh, yt, dym);\n  for (i = 0; i < n; i++) { yt[i] = y[i] + h*dym[i]; dym[i] += dyt[i]; }\n  (*derivs)(x + h, yt, dyt);\n  for (i = 0; i < n; i++) out[i] = y[i] + h6*(dydx[i] + dyt[i] + 2.0*dym[i]);\n}",
        ),
        (
            "f90",
            "subroutine rk4(t, y, dt)\n  real(8) :: t, dt, y(3), k1(3), k2(3), k3(3), k4(3)\n  k1 = rhs(t, y)\n  k2 = rhs(t + dt/2, y + dt/2*k1)\n  k3 = rhs(t + dt/2, y + dt/2*k2)\n  k4 = rhs(t + dt, y + dt*k3)\n  y = y + dt*(k1 + 2*k2 + 2*k3 + k4)/6\nend subroutine",
        ),
        (
            "jl",
            "function step!(u, p, t, dt, c)\n    f!(c.k1, u, p, t)\n    @. c.tmp = u + dt/2*c.k1\n    f!(c.k2, c.tmp, p, t + dt/2)\n    c.tmp .= u .+ dt/2 .* c.k2\n    f!(c.k3, c.tmp, p, t + dt/2)\n    @. c.tmp = u + dt*c.k3\n    f!(c.k4, c.tmp, p, t + dt)\n    @. u += dt/6*(c.k1 + 2c.k2 + 2c.k3 + c.k4)\nend",
        ),
        (
            "rs",
            "fn step(f: impl Fn(f64, f64) -> f64, t: f64, y: f64, h: f64) -> f64 {\n    let k1 = f(t, y);\n    let k2 = f(t + 0.5 * h, y + 0.5 * h * k1);\n    let k3 = f(t + 0.5 * h, y + 0.5 * h * k2);\n    let k4 = f(t + h, y + h * k3);\n    y + h / 6.0 * (k1 + 2.0 * k2 + 2.0 * k3 + k4)\n}",
        ),
        (
            "java",
            "class S { double step(double t, double y, double dt) {\n  double k1 = dt * ode.apply(t, y), k2 = dt * ode.apply(t + dt / 2, y + k1 / 2);\n  double k3 = dt * ode.apply(t + dt / 2, y + k2 / 2), k4 = dt * ode.apply(t + dt, y + k3);\n  return y + (k1 + 2 * (k2 + k3) + k4) / 6; } }",
        ),
        (
            "R",
            "rk4 <- function(f, x, y, h) {\n  k1 <- h * f(x, y)\n  k2 <- h * f(x + h/2, y + k1/2)\n  k3 <- h * f(x + h/2, y + k2/2)\n  k4 <- h * f(x + h, y + k3)\n  y + (k1 + 2*k2 + 2*k3 + k4)/6\n}",
        ),
        (
            "wl",
            "step[t_, y_] := Module[{k1, k2, k3, k4},\n  k1 = h f[t, y]; k2 = h f[t + h/2, y + k1/2]; k3 = h f[t + h/2, y + k2/2]; k4 = h f[t + h, y + k3];\n  y + (k1 + 2 k2 + 2 k3 + k4)/6]",
        ),
        (
            "txt",
            "k1 = f(t, y)\nk2 = f(t + h/2, y + h/2*k1)\nk3 = f(t + h/2, y + h/2*k2)\nk4 = f(t + h, y + h*k3)\ny = y + h/6*(k1 + 2*k2 + 2*k3 + k4)",
        ),
    ];
    assert_read(&texts.map(|(file, text)| (file, text, "rk4")));
    for (file, text) in texts {
        assert!(!findings(file, text).shows_fault(), "{text}");
    }
}

#[test]
fn other_shapes_of_step() {
    assert_read(&[
        ("py", "def step(f, y, h):\n    return y + h*f(y + h/2*f(y))", MIDPOINT),
        (
            "py",
            "t = np.linspace(0, 1, 9)\nfor i in range(n):\n    k1 = h*f(t[i], y[i])\n    k2 = h*f(t[i] + h/2, y[i] + k1/2)\n    y[i+1] = y[i] + k2",
            MIDPOINT,
        ),
        ("py", "def euler(f, t, y, h):\n    return y + h*f(t, y)", "0 | 1"),
        (
            "py",
            "def ssp(u, dt):\n    u1 = u + dt*L(u)\n    u2 = 3/4*u + 1/4*(u1 + dt*L(u1))\n    return u/3 + 2/3*(u2 + dt*L(u2))",
            "; 1; 1/4 1/4 | 1/6 1/6 2/3",
        ),
        (
            "py",
            "A = [0, -5/9, -153/128]\nB = [1/3, 15/16, 8/15]\ndef step(u, dt):\n    du = 0\n    for i in range(3):\n        du = A[i]*du + dt*f(u)\n        u = u + B[i]*du\n    return u",
            "; 1/3; -3/16 15/16 | 1/6 3/10 8/15",
        ),
        (
            "py",
            "def step(y, h, kind):\n    k1 = f(y)\n    if kind == 'heun':\n        k2 = f(y + h*k1)\n        y = y + h/2*(k1 + k2)\n    else:\n        k2 = f(y + h/2*k1)\n        y = y + h*k2\n    return y",
            "; 1 | 1/2 1/2 and ; 1/2 | 0 1",
        ),
        (
            "py",
            "def step(y, h):\n    k1 = f(y)\n    k2 = f(y + h*k1)\n    error = h/2*(k2 - k1)\n    return y + h/2*(k1 + k2), error",
            "heun-2",
        ),
        // The formulas decide, where the names of the constants would mislead.
        (
            "c",
            "double step(double y, double h) { const double a21 = 2, b1 = 1, b2 = 1;\n  double k1 = f(y), k2 = f(y + h*a21*k1/2); return y + h*(b1*k1 + b2*k2)/2; }",
            HEUN,
        ),
        // A stage that is computed and then not used stays in the table.
        (
            "py",
            "k1 = f(y)\nk2 = f(y + h/2*k1)\nk3 = f(y + h*k2)\ny = y + h*(k1 + k2)/2",
            "; 1/2; 0 1 | 1/2 1/2 0",
        ),
    ]);
}

#[test]
fn a_forgotten_stage_time_costs_the_order_on_time_dependent_problems() {
    let found = findings(
        "py",
        "k1 = f(t, y)\nk2 = f(t, y + h/2*k1)\nk3 = f(t, y + h/2*k2)\nk4 = f(t, y + h*k3)\ny = y + h/6*(k1 + 2*k2 + 2*k3 + k4)",
    );
    assert_eq!((found.order(), found.nonautonomous_order(), found.row_sums()), (4, 1, false));
    assert_eq!(json(&found)["witnesses"]["nonautonomous_order"]["residual"], "-1/2");
}

#[test]
fn a_step_that_is_no_runge_kutta_step_says_why() {
    assert_refused(&[
        (
            "py",
            "k1 = f(t, y)\nk2 = f(t + h, y + k1)\ny = y + h/2*(k1 + k2)",
            "not multiplied by the step",
            2,
        ),
        ("py", "k1 = h*f(t, y)\nk2 = h*f(t + h, y + h*k1)\ny = y + (k1 + k2)/2", "twice", 2),
        (
            "py",
            "k1 = f(t, y)\nk2 = f(t + 1, y + h*k1)\ny = y + h/2*(k1 + k2)",
            "time of this stage",
            2,
        ),
        ("py", "k1 = f(y)\nk2 = f(y + h*k1)\ny = y + h/2*(k1 + k2) + noise", "neither y nor", 3),
        (
            "py",
            "k1 = f(y)\nk2 = f(y + h*k1)\nk2 = limit(k2)\nk3 = f(y + h*k2)\ny = y + h/2*(k1 + k3)",
            "not taken at y",
            3,
        ),
        (
            "py",
            "k1, l1 = f(x, v)\nk2, l2 = f(x + h*k1, v + h/2*l1)\nx = x + h/2*(k1 + k2)",
            "components",
            2,
        ),
        (
            "py",
            "k1, l1 = f(x, v)\nk2, l2 = f(x + h*k1, v + h*l1)\nx = x + h/2*(k1 + k2)\nv = v + h/3*(l1 + l2)",
            "components",
            4,
        ),
        (
            "py",
            "k1, l1 = f(x, v)\nk2, l2 = f(x + h*k1, v)\nx = x + h/2*(k1 + k2)\nv = v + h/2*(l1 + l2)",
            "components",
            2,
        ),
        ("py", "k = f(y)\nwhile not done():\n    k = f(y + h/2*k)\ny = y + h*k", "iterated", 4),
    ]);
}

const TABLE: &str =
    "A = [[0, 0, 0], [.5, 0, 0], [-1, 2, 0]]\nb = [1/6, 2/3, 1/6]\nc = [0, .5, 1]\n";

fn stepper(stage: &str) -> String {
    format!(
        "{TABLE}def step(f, t, y, h):\n    k = []\n    for i in range(3):\n{stage}\n        k.append(f(t + c[i]*h, z))\n    return y + h*sum(b[i]*k[i] for i in range(3))"
    )
}

#[test]
fn a_step_that_misuses_its_table_is_not_dropped_for_that_table() {
    let sum = |terms: &str| stepper(&format!("        z = y + sum({terms})"));
    let right = sum("h*A[i][j]*k[j] for j in range(i)");
    assert_read(&[
        ("py", &right, "kutta-3"),
        ("py", &right.replace("sum(b[i]*k[i] for i in range(3))", "k[0]"), "; 1/2; -1 2 | 1 0 0"),
        ("py", &sum("h*A[j][i]*k[j] for j in range(i)"), "; 0; 0 0 | 1/6 2/3 1/6"),
        (
            "py",
            "def step(f, y, h):\n    z = y + h/2*f(y)\n    new = y + h*f(z)\n    return z",
            "0 | 1/2",
        ),
    ]);
    let in_place = "        z = y\n        for j in range(i):\n            z += h*A[i][j]*k[j]";
    assert_refused(&[
        ("py", &sum("A[i][j]*k[j] for j in range(i)"), "not multiplied by the step", 8),
        ("py", &stepper(in_place), "second name", 9),
        ("py", &right.replace("z = y + ", "z = "), "does not start from the same y", 8),
        ("py", &right.replace("y + h*sum(b", "y + sum(b"), "not multiplied by the step", 9),
        (
            "c",
            "double step(double y, double h) { int half = h/2;\nreturn y + h*f(y + half*f(y)); }",
            "integer",
            1,
        ),
    ]);
}

#[test]
fn a_buffer_with_two_names_holds_one_slope() {
    let text = "void step(double *y, double h, int n) {\n  double k1[9], w[9], *k2 = k1;\n  f(y, k1);\n  for (int i = 0; i < n; i++) w[i] = y[i] + h*k1[i];\n  f(w, k2);\n  for (int i = 0; i < n; i++) y[i] += h*(k1[i] + k2[i])/2;\n}";
    assert_read(&[("c", text, "; 1 | 0 1")]);
}

#[test]
fn a_time_that_is_not_understood_is_said_to_be_so() {
    for times in [["t", "later(t)"], ["s", "middle"]] {
        let [first, second] = times;
        let text = format!("k1 = f({first}, y)\nk2 = f({second}, y + h*k1)\ny = y + h/2*(k1 + k2)");
        let report = json(&findings("py", &text))["read_from"].to_string();
        assert!(report.contains("is not understood"), "{text}\n{report}");
    }
}
