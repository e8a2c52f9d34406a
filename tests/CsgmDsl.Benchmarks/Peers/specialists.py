"""python3 specialists.py FILE TARGET METHOD [NUMBER...] times one fit, at the loosest tolerance whose objective is at most TARGET.

If none reaches it, the best is timed. The file is that of ProblemFile.cs, and the protocol that of Child.cs. With no arguments it prints the versions.
"""
import sys
import time

import cvxopt
import liblinear
import liblinearutil
import numpy as np
import scipy.special


def logistic_loss(x, y, w):
    return np.logaddexp(0, -y * (x @ w)).sum() + w @ w / 2


def hinge_loss(x, y, w):
    return np.maximum(0, 1 - y * (x @ w)).sum() + w @ w / 2


def by_liblinear(x, y, solver):
    """Solver 3 is the dual SVM; 0 and 7 are the primal and the dual logistic fit. The data is converted outside the timing."""
    problem = liblinear.problem(y.tolist(), x.tolist())
    loss = hinge_loss if solver == 3 else logistic_loss

    def objective(model):
        return loss(x, y, model.get_labels()[0] * np.array(model.w[: x.shape[1]]))

    return lambda tolerance: liblinearutil.train(problem, liblinear.parameter(f"-q -s {solver:.0f} -c 1 -e {tolerance}")), objective


def cvxopt_options(tolerance):
    return {"show_progress": False, "abstol": 0, "reltol": tolerance, "feastol": max(tolerance, 1e-9)}


def group_lasso(x, y, penalty, size):
    """A quadratic objective in the coefficients and one bound for each group, with a second-order cone for each."""
    n, size = x.shape[1], int(size)
    groups = n // size
    columns = [j for g in range(groups) for j in [n + g, *range(g * size, (g + 1) * size)]]

    def fit(tolerance):
        hessian = np.zeros((n + groups, n + groups))
        hessian[:n, :n] = x.T @ x
        cost = np.concatenate([-x.T @ y, np.full(groups, penalty)])
        cones = cvxopt.spmatrix(-1.0, range(len(columns)), columns)
        dimensions = {"l": 0, "q": [size + 1] * groups, "s": []}
        return cvxopt.solvers.coneqp(
            cvxopt.matrix(hessian), cvxopt.matrix(cost), cones, cvxopt.matrix(0.0, (len(columns), 1)), dimensions, options=cvxopt_options(tolerance))

    def objective(result):
        w = np.array(result["x"]).ravel()[:n]
        return ((x @ w - y) ** 2).sum() / 2 + penalty * np.linalg.norm(w.reshape(groups, size), axis=1).sum()

    return fit, objective


def smooth_logistic(x, y):
    """CVXOPT's solver for smooth objectives, which is far quicker here than a cone for each row."""
    n = x.shape[1]

    def oracle(w=None, z=None):
        if w is None:
            return 0, cvxopt.matrix(0.0, (n, 1))
        w = np.array(w).ravel()
        p = scipy.special.expit(-y * (x @ w))
        first = logistic_loss(x, y, w), cvxopt.matrix(w - x.T @ (y * p)).T
        if z is None:
            return first
        weighted = x * np.sqrt(p * (1 - p))[:, None]
        return *first, cvxopt.matrix(z[0] * (weighted.T @ weighted + np.eye(n)))

    return lambda tolerance: cvxopt.solvers.cp(oracle, options=cvxopt_options(tolerance)), lambda result: logistic_loss(x, y, np.array(result["x"]).ravel())


def main(path, target, method, *numbers):
    rows, columns = np.fromfile(path, "<i4", 2)
    values = np.fromfile(path, "<f8", offset=8)
    x, y = values[: rows * columns].reshape(rows, columns), values[rows * columns :]
    fit, objective = {"liblinear": by_liblinear, "group-lasso": group_lasso, "logistic": smooth_logistic}[method](x, y, *map(float, numbers))
    reached = {}
    for tolerance in 10.0 ** -np.arange(1, 11):
        reached[tolerance] = objective(fit(tolerance))
        if reached[tolerance] <= float(target):
            break
    tolerance = min(reached, key=reached.get)

    began, runs = time.perf_counter(), 0
    while time.perf_counter() - began < (1.5 if runs < 6 else 0.3):
        print("@start", flush=True)
        start = time.perf_counter()
        result = fit(tolerance)
        seconds = time.perf_counter() - start
        print(f"@report {seconds} 0 {objective(result):.17g}", flush=True)
        runs += 1


if len(sys.argv) > 1:
    main(*sys.argv[1:])
else:
    print(f"CVXOPT {cvxopt.__version__} and LIBLINEAR on Python {sys.version.split()[0]}")
