"""Code for the whole numbers that a tie can decide: the optimal policy, and the best m.

Their forms end in a ceiling, which rounding would upset. So the code searches by an inequality.
"""

from exactq.errors import InputError
from exactq.symbolic.c_code import CWriter
from exactq.symbolic.code import Function, name_of
from exactq.symbolic.logarithms import count_in_logs
from exactq.symbolic.printing import Text
from exactq.symbolic.problem import Problem
from exactq.symbolic.python_code import definition, module, statement
from exactq.symbolic.symbols import Expr, a, k

_RESULTS = {"s": "policy[0]", "t": "policy[1]", "m": "policy[1] - policy[0] - 1"}


def _values(problem: Problem) -> dict[str, Expr]:
    values = {x: problem[x] for x in (*problem.parameters, *problem.indices)}
    return values if problem.load is None else values | {"rho": problem.load}


def symbols(problem: Problem) -> set[Expr]:
    """What the code must be given."""
    if problem.law is None:
        raise InputError("code for the optimal policy needs every a_k; name a law with `service`")
    return {y for value in _values(problem).values() for y in value.free_symbols} | {*problem.shape}


class _Exact(Text):
    """Rational functions, for the `exact` of the code below."""

    def _print_Symbol(self, expr: Expr) -> str:
        return f"exact({name_of(expr)})"

    def _print_Rational(self, expr: Expr) -> str:
        top, bottom = (Text().doprint(y) for y in expr.as_numer_denom())
        return f"Fraction({top}, {bottom})"


def in_python(function: Function) -> str:
    problem, body = function.problem, [_EXACT]
    for name, value in _values(problem).items():
        body += statement(f"{name} =", _Exact().doprint(value), 4)
    if problem.name == "best_m":
        body.append(_BEST_M)
    else:
        body += [_START, *(f"        {y} = mpmathify({y})" for y in map(name_of, problem.shape))]
        if problem.memoryless:
            body.append(_BISECT.format(shift=int(not problem.model.full_control)))
        else:
            body += ["", *definition(a(k), problem.count(k), 8), _WALK]
        body.append(_FINISH.format(result=_RESULTS[problem.name]))
    return module(function, body, "from fractions import Fraction", "")


def in_c(function: Function) -> str:
    problem, writer = function.problem, CWriter()
    for name, value in _values(problem).items():
        if value != problem[name] or value.is_number:
            writer.define(name, value)
    if problem.name == "best_m":
        writer.write(_BEST_M_IN_C)
        return writer.whole(function)
    writer.write(_START_IN_C)
    if problem.law is None or problem.memoryless:
        writer.write(_BISECT_IN_C, shift="0" if problem.model.full_control else "1")
    else:
        writer.write(_WALK_IN_C, a_k=count_in_logs(problem.law, problem["rho"], k))
    writer.write(_FINISH_IN_C, result=_RESULTS[problem.name])
    return writer.whole(function)


_EXACT = """\
    # A tie puts a ceiling on a whole number, so inequalities decide instead.
    # A float or mpf was rounded already: within that rounding, it ties too.
    eps = 0

    def exact(x):
        nonlocal eps
        if isinstance(x, mpf):
            eps = max(eps, Fraction(2) ** (1 - mp.prec))
            return int(x.man) * Fraction(2) ** int(x.exp)
        if isinstance(x, float):
            eps = max(eps, Fraction(2) ** -52)
        return Fraction(x)
"""
_BEST_M = """\
    K, q = (f - s)*(1 - rho)/c, rho/(1 - rho)
    if K <= 1 - rho:
        return 0
    with mp.workprec(150 + 4*int(K + q).bit_length()):
        r, total = mpmathify(rho), mpmathify(K + q)
        root = total - lambertw(r/(1 - r)*log(r)*r**total).real/log(r)
        n = int(nint(root))
        gap = K + q - n - 8*eps*(n + f/c)
        if gap <= 0:
            return n - 1
        if abs(root - n) > 1e-20:
            return n - 1 if mpmathify(q)*r**n >= mpmathify(gap) else n
    return n - 1 if q*rho**n >= gap else n"""

_START = """\
    # J is the least n with c G_n >= f or c w_{n+1} >= 1. Here c is inside the
    # names w, w_next and G, which are those at J.
    dear = c - (1 - rho) > 8*eps  # otherwise c w_n never reaches 1 after n = 1
    bits = sum(x.denominator.bit_length() for x in (rho, c, f))
    bits += mp.prec + int(f/c).bit_length() + 20
    with mp.workprec(bits + 2*int(1/(1 - rho)).bit_length() + 30):
        rho, c, f = map(mpmathify, (rho, c, f))
        tie = max(8*mpmathify(eps), mpf(2)**-bits)"""
_BISECT = """\
        low, high = -1, int(f/c) + 1
        while True:
            J = (low + high + 1)//2
            w, w_next = (c*(1 - rho**(n + {shift}))/(1 - rho) for n in (J, J + 1))
            G = c*(J - rho**(1 + {shift})*(1 - rho**J)/(1 - rho))/(1 - rho)
            if high - low == 1:
                break
            if G >= f*(1 - tie) or (dear and w_next >= 1 - tie):
                high = J
            else:
                low = J"""
_WALK = """\
        a_0 = a(mpf(0))
        J, w, G, T, u = 0, 0, 0, [1 - a_0], [1/a_0]
        while True:
            w_next = w + c*u[J]
            if G >= f*(1 - tie) or ((dear or J == 0) and w_next >= 1 - tie):
                break
            J, w, G = J + 1, w_next, G + w_next
            T.append(T[-1] - a(mpf(J)))
            u.append(mp.fdot(T[1:], u[::-1])/a_0)"""
_FINISH = """\
        leave = int(ceil(f + J - G - tie*(f + J)))
        rest = f + J - G - leave
        gain = (rest + w)*w_next - (rest + 1)*w  # of theta(J) over theta(J + 1)
        shorter = J > 0 and gain >= -tie*(f + J)
        policy = max(0, leave - J - (not shorter)), leave
    return {result}"""
_START_IN_C = """\
/* J is the least n with c G_n >= f or c w_{n+1} >= 1. Here c is inside the
   names w, w_next and G, which are those at J. The arguments were rounded
   already: within that rounding, two sides tie. */
const double tie = 8*DBL_EPSILON;
const int dear = c - (1 - rho) > tie; /* or only c w_1 can reach 1 */
long double J = 0, w = 0, w_next = 0, G = 0;"""
_BISECT_IN_C = """\
for (long double low = -1, high = floor(f/c) + 1, y = logl(rho);;) {
    J = ceill(low/2 + high/2);
    w = -c*expm1l((J + $shift)*y)/(1 - rho);
    w_next = -c*expm1l((J + 1 + $shift)*y)/(1 - rho);
    G = c*(J + expl((1 + $shift)*y)*expm1l(J*y)/(1 - rho))/(1 - rho);
    if (!(low < J && J < high))
        break;
    if (G >= f*(1 - tie) || (dear && w_next >= 1 - tie))
        high = J;
    else
        low = J;
}"""
_WALK_IN_C = """\
long double *const T = malloc(2*10001*sizeof *T), *u, a_k, a_0 = 0;
if (!T)
    return NAN;
u = T + 10001;
for (double k = 0; k <= 10000; k++) {
    T[(int)k] = (k ? T[(int)k - 1] : 1) - (a_k = $a_k);
    a_0 = k ? a_0 : a_k;
    u[(int)k] = !k;
    for (int r = 0; r < k; r++)
        u[(int)k] += u[r]*T[(int)k - r];
    w_next = w + c*(u[(int)k] /= a_0);
    if (G >= f*(1 - tie) || ((dear || !k) && w_next >= 1 - tie))
        break;
    J++;
    G += w = w_next;
}
free(T);
if (J > 10000)
    return NAN;"""
_FINISH_IN_C = """\
const long double leave = ceill(f + J - G - tie*(f + J));
const long double rest = f + J - G - leave;
const long double gain = (rest + w)*w_next - (rest + 1)*w;
const int shorter = J > 0 && gain >= -tie*(f + J);
const long double policy[] = {fmaxl(0, leave - J - !shorter), leave};
return $result;"""
_BEST_M_IN_C = """\
/* C has no Lambert W, so bisect for the least n = m + 1 at which
   n - rho (1 - rho^n)/(1 - rho) reaches K. The arguments were rounded
   already: within that rounding it is a tie, and the smaller m wins. */
const double K = (f - s)*(1 - rho)/c, q = rho/(1 - rho);
double low = 0, high = ceil(K + q) + 1;
for (;;) {
    const double n = floor(low/2 + high/2);
    if (!(low < n && n < high))
        return high - 1;
    if (n + q*expm1(n*log(rho)) >= K - 8*DBL_EPSILON*(n + f/c))
        high = n;
    else
        low = n;
}"""
