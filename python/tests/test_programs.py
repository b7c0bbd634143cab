"""`kutta probe` on compiled steppers, and on programs that misbehave."""

import json
import os
import re
import signal
import subprocess
import sys
import sysconfig
import time
from pathlib import Path

import pytest

COMMAND = Path(sysconfig.get_path("scripts")) / "kutta"
COMPILERS = {"c": ("gcc", "c"), "cpp": ("g++", "cpp"), "fortran": ("gfortran", "f90")}
PLACE = re.compile(r"(BEGIN YOUR CALL[^\n]*\n).*?(^[^\n]*END YOUR CALL)", re.DOTALL | re.MULTILINE)

# The implicit midpoint rule, iterated until nothing changes.
MIDPOINT = {
    "c": """
        double k[n], z[n], before[n];
        f(t, y, k);
        do {
            memcpy(before, k, sizeof k);
            for (int i = 0; i < n; i++) z[i] = y[i] + h / 2 * k[i];
            f(TIME, z, k);
        } while (memcmp(before, k, sizeof k));
        for (int i = 0; i < n; i++) y[i] += h * k[i];
        return 0;
    """,
    "cpp": """
        State k = f(t, y), z = y, before;
        while (k != before) {
            before = k;
            for (std::size_t i = 0; i < y.size(); i++) z[i] = y[i] + h / 2 * k[i];
            k = f(TIME, z);
        }
        for (std::size_t i = 0; i < y.size(); i++) y[i] += h * k[i];
    """,
    "fortran": """
        real(dp) :: k(size(y)), before(size(y))
        call f(t, y, k)
        do
          before = k
          call f(TIME, y + h/2*before, k)
          if (all(k == before)) exit
        end do
        y = y + h*k
    """,
}

GSL = """
    gsl_odeiv2_system system = {rhs, derivatives, n, NULL};
    gsl_odeiv2_driver *driver = gsl_odeiv2_driver_alloc_y_new(&system, gsl_odeiv2_step_NAME, h, TOL, TOL);
    int status = gsl_odeiv2_step_apply(driver->s, t, h, y, estimate, NULL, NULL, &system);
    gsl_odeiv2_driver_free(driver);
    if (status) exit(status);
    return 1;
"""
GSL_HEAD = """
#include <gsl/gsl_odeiv2.h>
void f(double, const double *, double *), jacobian(double, const double *, double *, double *);
int rhs(double t, const double *y, double *dydt, void *_) { f(t, y, dydt); return 0; }
int derivatives(double t, const double *y, double *dfdy, double *dfdt, void *_) {
    jacobian(t, y, dfdy, dfdt);
    return 0;
}
"""


def kutta(*arguments):
    return subprocess.run([COMMAND, *arguments], capture_output=True, encoding="utf-8", timeout=120)


def driver(language, call=None):
    text = kutta("probe", "--driver", language).stdout
    return PLACE.sub(lambda place: f"{place[1]}{call}\n{place[2]}", text) if call else text


def probed(folder, language, text, *libraries):
    compiler, ending = COMPILERS[language]
    (folder / f"probe.{ending}").write_text(text)
    subprocess.run([compiler, f"probe.{ending}", "-o", "probe", *libraries], cwd=folder, check=True)
    run = kutta("probe", "--format", "json", "--", folder / "probe")
    assert run.stdout, run.stderr
    return run.returncode, json.loads(run.stdout)


def orders(found):
    return found["order"], found["nonautonomous_order"], found["embedded_order"]


@pytest.mark.parametrize("language", COMPILERS)
def test_a_driver_runs_as_printed_and_shows_a_wrong_stage_time(tmp_path, language):
    code, found = probed(tmp_path, language, driver(language))
    assert (code, found["stages"], orders(found), found["roles"]) == (0, 2, (2, 2, 1), "probed")
    code, found = probed(tmp_path, language, driver(language).replace("f(t + h,", "f(t,"))
    assert (code, orders(found)[:2], found["suspects"][0]["entry"]) == (1, (2, 1), "c[2]")


@pytest.mark.parametrize("language", COMPILERS)
@pytest.mark.parametrize(("stage_time", "expected"), [("t + h / 2", (0, 2)), ("t + h", (1, 1))])
def test_an_implicit_stepper_gets_its_orders(tmp_path, language, stage_time, expected):
    code, found = probed(tmp_path, language, driver(language, MIDPOINT[language].replace("TIME", stage_time)))
    assert (found["stages"], found["order"], (code, found["nonautonomous_order"])) == (None, 2, expected)


# GSL steps with Fehlberg's weights of order 5. Its implicit steppers take the error from two half steps.
@pytest.mark.parametrize(
    ("name", "tolerance", "expected"),
    [("rkf45", "1e-6", (5, 5, 4)), ("rk8pd", "1e-6", (8, 8, 7))]
    + [("rk4imp", tolerance, (4, 4, 4)) for tolerance in ("1e-3", "1e-6", "1e-10", "1e-13")],
)
def test_the_steppers_of_gsl(tmp_path, name, tolerance, expected):
    call = GSL.replace("NAME", name).replace("TOL", tolerance)
    code, found = probed(tmp_path, "c", GSL_HEAD + driver("c", call), "-lgsl")
    assert (code, orders(found)) == (0, expected)


ODEINT = {
    "runge_kutta_dopri5": """
        estimate.resize(y.size());
        auto rhs = [](const State &y, State &dydt, double t) { dydt = f(t, y); };
        boost::numeric::odeint::NAME<State>().do_step(rhs, y, t, h, estimate);
    """,
    "rosenbrock4": """
        using Vector = boost::numeric::ublas::vector<double>;
        auto plain = [](const Vector &x) { return State(x.begin(), x.end()); };
        auto fill = [](const State &from, auto &&to) { std::copy(from.begin(), from.end(), to.begin()); };
        auto rhs = [&](const Vector &x, Vector &dxdt, double t) { fill(f(t, plain(x)), dxdt); };
        auto jacobian = [&](const Vector &x, boost::numeric::ublas::matrix<double> &J, double t, Vector &dfdt) {
            for (std::size_t j = 0; j < x.size(); j++) fill(derivative(t, plain(x), j), column(J, j));
            fill(derivative(t, plain(x), x.size()), dfdt);
        };
        Vector x(y.size()), error(y.size());
        fill(y, x);
        boost::numeric::odeint::NAME<double>().do_step(std::make_pair(rhs, jacobian), x, t, h, error);
        y = plain(x), estimate = plain(error);
    """,
}
ODEINT["runge_kutta_fehlberg78"] = ODEINT["runge_kutta_dopri5"]


# The order of rosenbrock4 where f depends on t is left open: it is 1 while Boost has the wrong sign in its d4.
@pytest.mark.parametrize(
    ("name", "expected"), [("runge_kutta_dopri5", (5, 4)), ("runge_kutta_fehlberg78", (8, 7)), ("rosenbrock4", (4, 3))]
)
def test_the_steppers_of_boost(tmp_path, name, expected):
    text = "#include <boost/numeric/odeint.hpp>\n" + driver("cpp", ODEINT[name].replace("NAME", name))
    _, found = probed(tmp_path, "cpp", text)
    assert (found["order"], found["embedded_order"]) == expected


SPEAKER = """
import os, subprocess, sys, time
child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(100)"], stdout=subprocess.DEVNULL)
open(sys.argv[1], "a").write(f"{os.getpid()} {child.pid} ")
print("its own complaint", file=sys.stderr, flush=True)
n = int(input().split()[3])
"""


def is_running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", pid], capture_output=True, text=True).stdout
    return bool(state.strip()) and not state.strip().startswith("Z")


def all_end(path):
    for _ in range(500):
        if not any(is_running(pid) for pid in path.read_text().split()):
            return True
        time.sleep(0.01)
    return False


@pytest.mark.parametrize(
    ("behaviour", "cause"),
    [
        ("sys.exit(3)", "exit status: 3"),
        ("time.sleep(100)", "--timeout of 2 s"),
        ("while True: print('nonsense')", "passed over is `nonsense`"),
        ("print('y 1 2 3 4 5', flush=True); input()", "`y` takes 2 numbers"),
        ("print('f 0 1 x', flush=True); input()", "`f` takes the time and 2 numbers"),
        ("while True: print('f', *[0] * (n + 1))", "limit of 100000 times|--timeout"),
        ("while True: print('x' * 9999, end='')", "a line of more than"),
    ],
)
def test_a_program_that_misbehaves_gets_an_error_and_is_ended(tmp_path, behaviour, cause):
    (tmp_path / "program.py").write_text(SPEAKER + behaviour)
    run = kutta("probe", "--timeout", "2", "--", sys.executable, tmp_path / "program.py", tmp_path / "pids")
    assert run.returncode == 2 and re.search(cause, run.stderr) and "its own complaint" in run.stderr
    assert all_end(tmp_path / "pids")


def test_an_interrupt_ends_the_program_too(tmp_path):
    (tmp_path / "program.py").write_text(SPEAKER + "os.kill(os.getppid(), 2); time.sleep(100)")
    run = kutta("probe", "--", sys.executable, tmp_path / "program.py", tmp_path / "pids")
    assert run.returncode == -signal.SIGINT and all_end(tmp_path / "pids")


def test_no_shell_takes_part(tmp_path):
    run = kutta("probe", "--", f"echo > {tmp_path / 'made'}")
    assert run.returncode == 2 and "cannot be started" in run.stderr and not os.listdir(tmp_path)


def test_the_kept_table_is_a_tableau_file(tmp_path):
    probed(tmp_path, "c", driver("c"))
    run = kutta("probe", "--expect", "order=3", "-o", tmp_path / "kept.toml", "--", tmp_path / "probe")
    assert run.returncode == 1 and "order = 3" in run.stdout
    assert orders(json.loads(kutta("verify", "--format", "json", tmp_path / "kept.toml").stdout)) == (2, 2, 1)
    probed(tmp_path, "c", driver("c", MIDPOINT["c"].replace("TIME", "t + h / 2")))
    run = kutta("probe", "-o", tmp_path / "none.toml", "--", tmp_path / "probe")
    assert run.returncode == 2 and "no explicit" in run.stderr and not (tmp_path / "none.toml").exists()
