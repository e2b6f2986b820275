"""A formula in C, rearranged where the plain form would overflow or cancel in doubles."""

from contextlib import suppress

import sympy
from sympy.codegen.cfunctions import log1p

from exactq.errors import InputError
from exactq.service.law import Law
from exactq.symbolic import indexed, laws, memoryless
from exactq.symbolic.c_code import CWriter
from exactq.symbolic.code import Function
from exactq.symbolic.logarithms import PLAIN_UP_TO, count_in_logs
from exactq.symbolic.problem import Problem
from exactq.symbolic.source import Summed
from exactq.symbolic.symbols import Expr, Form, L, a, generic, k, n, r
from exactq.symbolic.times import transform_point

_POLYNOMIALS_UP_TO = 32
_VAST = 100  # the logarithm of a power that is well short of overflow
_u, _P = sympy.symbols("u P", cls=sympy.Function)


def in_c(function: Function, form: Form) -> str:
    problem, law = function.problem, function.problem.law
    if problem.memoryless:
        form = _overloaded(problem, form)
    elif law is not None:
        if _cancels(problem, form):
            with suppress(InputError):  # the law has no a_k for a general k
                return _by_tables(function, law)
        form = _with_counts_in_logs(problem, law, form)
    writer, (short, where) = CWriter(), problem.with_load(form).without_functions()
    if short.has(generic(0)) and short.has(generic(1)):
        writer.write(_SUBTRACTS)
    for symbol, meaning in reversed(where):
        writer.define(symbol, meaning)
    writer.write("return $short;", short=short)
    return writer.whole(function)


def _overloaded(problem: Problem, form: Form) -> Form:
    """Exponential service with a capacity, where rho^K may overflow."""
    rho, K = problem["rho"], problem["K"]
    fixed = form.short.is_number or (K.is_Integer and K <= PLAIN_UP_TO)
    if fixed or "K" not in problem.indices or (rho.is_number and rho <= 1):
        return form
    safe = problem.put(memoryless.overloaded(memoryless.general(problem))) * problem.time_scale
    cases = (safe, K * sympy.log(rho) > _VAST), (form.short, True)
    return Form(sympy.Piecewise(*cases, evaluate=False))


def _with_counts_in_logs(problem: Problem, law: Law, form: Form) -> Form:
    if problem.name == "a":
        return Form(count_in_logs(law, problem["rho"], problem["k"]))
    where = dict(form.where)
    for left in where:
        if left == a(k) or left.name.startswith("a_"):
            index = sympy.Integer(left.name[2:]) if left.is_Symbol else k
            where[left] = count_in_logs(law, problem["rho"], index)
    if L in where and law.timed:
        where[L] = count_in_logs(law, transform_point(problem), sympy.S.Zero)
    return Form(form.short, tuple(where.items()))


def _last(problem: Problem) -> Expr:
    """The last index of a table that the quantity reads, if it reads any."""
    return problem.reach + problem["j"] if problem.name == "b" else problem.reach


def _cancels(problem: Problem, form: Form) -> bool:
    """Whether the form subtracts, at an index where that costs many digits."""
    if (last := _last(problem)) is None or (last.is_Integer and last <= PLAIN_UP_TO):
        return False
    if (v := laws.variance(problem.law)) is None:
        return generic(0) in dict(form.where)
    # A short Erlang form is a ratio of polynomials in rho, with coefficients that doubles hold.
    few_phases = 1 / v in range(indexed.EXPANDED_UP_TO + 1)
    return any(not left.is_Symbol for left, _ in form.where) or not (
        few_phases and last.is_Integer and last <= _POLYNOMIALS_UP_TO
    )


class _Tables(Summed):
    """The tables that the C fills, read with no subtraction."""

    def weight(self, j: Expr) -> Expr:
        return _u(j)

    def weight_between(self, i: Expr, j: Expr) -> Expr:
        return sympy.Sum(_u(r), (r, i + 1, j))

    def beyond(self, i: Expr) -> Expr:
        return _P(i)

    def w_between(self, d: Expr, j: Expr) -> Expr:
        return (_P(d) - _P(j)) / (1 - self.rho)

    def queued(self, capacity: Expr, power: int) -> Expr:
        return self.summed_queue(capacity, power)


def _by_tables(function: Function, law: Law) -> str:
    problem, rho, writer = function.problem, function.problem["rho"], CWriter()
    if problem.load is not None:
        writer.define(rho, problem.load)
    writer.write(_TABLES, last=_last(problem))
    if (v := laws.variance(law)) is None:
        writer.write(_EACH_COUNT, a_k=count_in_logs(law, rho, k), rho=rho)
    else:
        a_0 = sympy.exp(-log1p(rho * v) / v if v != 0 else -rho)
        writer.write(_BY_RATIO, a_0=a_0, ratio=law.count_ratio(rho, n, laws.SYMPY))
    writer.write(_RECURSION.replace("$rescale", _RESCALE if problem.limited else ""))
    writer.define("result", problem.put(_Tables(problem, rho).general()) * problem.time_scale)
    writer.write("free(a);\nreturn result;")
    return writer.whole(function)


_SUBTRACTS = """\
/* This form subtracts. Where the states in it are rare, as at a light
   load, few digits or none are right. The generated Python keeps them. */"""
_TABLES = """\
const double last = $last;
/* The closed form cancels in doubles, and this recursion never subtracts.
   T and S are the tails of a and of T. u_n = p_n/p_0 sums to w, and w to
   G. P_n is the probability of more than n customers. */
if (!(0 <= last && last <= 10000))
    return NAN;
const int N = (int)last + 1;
long double *const a = malloc((7*(size_t)N + 1)*sizeof *a);
if (!a)
    return NAN;
long double *const T = a + N + 1, *const S = T + N, *const u = S + N;
long double *const w = u + N, *const G = w + N, *const P = G + N;
T[N - 1] = S[N - 1] = 0;"""
_BY_RATIO = """\
a[0] = $a_0;
for (int n = 0; n < N; n++)
    a[n + 1] = a[n]*($ratio);
for (long double n = N, y = a[N]; y*n > 1e-22*S[N - 1]; n++) {
    T[N - 1] += y;
    S[N - 1] += (n - N)*y;
    y *= $ratio;
}"""
_EACH_COUNT = """\
/* A light tail is summed. A heavy one is what is left of 1 and of rho. */
long double mass = 0, mean = 0;
int heavy = 1;
for (double k = 0; k <= N + 200; k++) {
    const long double a_k = $a_k;
    mass += a_k;
    mean += k*a_k;
    heavy = mean < (1 - 1e-13)*($rho);
    if (k <= N)
        a[(int)k] = a_k;
    if (k < N)
        continue;
    T[N - 1] += a_k;
    S[N - 1] += (k - N)*a_k;
    if (heavy ? mass < 0.9999 : k*a_k <= 1e-22*S[N - 1])
        break;
}
if (heavy) {
    T[N - 1] += 1 - mass;
    S[N - 1] += $rho - mean - N*(1 - mass);
}"""
_RECURSION = """\
for (int n = N - 1; n > 0; n--) {
    T[n - 1] = T[n] + a[n];
    S[n - 1] = S[n] + T[n];
}
u[0] = w[0] = 1;
G[0] = 0;
P[0] = S[0] + T[0];
for (int n = 1; n < N; n++) {
    u[n] = T[n - 1];
    P[n] = S[n - 1];
    for (int r = 1; r < n; r++) {
        u[n] += u[r]*T[n - r];
        P[n] += u[r]*S[n - r];
    }
    u[n] /= a[0];
    P[n] += u[n]*S[0];
    w[n] = w[n - 1] + u[n];
    G[n] = G[n - 1] + w[n];$rescale
}"""
_RESCALE = """
    /* Overload makes u so large that only its ratios count. */
    if (u[n] > 1e100) {
        const long double scale = 1e50/u[n];
        for (int r = 0; r <= n; r++)
            u[r] *= scale;
        w[n] *= scale;
        P[n] *= scale;
    }"""
