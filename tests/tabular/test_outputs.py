"""What solvers print, what spoils it, and what says that they failed."""

import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactq import InputError, Model, audit
from exactq.tabular.failures import tells_of_failure
from tests.tabular.test_formats import TEXTS

MM1 = Model(rho="0.8", c="0.234", f=7)
WAITING = [2.962055763191004, 3.872125467179757, 4.7172125971657, 5.481071509648128]
V = [0.0, 1.0, 2.0, *WAITING, 6.143395150251163, 6.678799701004956, 7.0, 7.0, 7.0]
A = "EEEWWWWWWLLL"
WORDS = {"E": "Enter", "W": "Wait", "L": "Leave"}
LISTED = ", ".join(map(str, V))


def rows(form):
    return "".join(form.format(i=i, v=V[i], a=A[i], w=WORDS[A[i]]) + "\n" for i in range(12))


def judged(text, **options):
    """The report, or None if the text is refused."""
    try:
        return audit(MM1, text.encode(), **options)
    except InputError:
        return None


CSV = "state,V,action\n" + rows("{i},{v},{a}")
OUTPUTS = [
    CSV,
    "iter 1 delta 0.5\niter 2 delta 1e-13\nConverged in 2 iterations\n" + CSV,
    "Iteration 1: error = 0.5\nIteration 2: error = 1e-13\n" + CSV,
    "Value iteration\n=========\n" + CSV + "Optimal policy: s = 2, t = 9\n",
    "$ python solver.py\n" + CSV + "$ \n",
    "100%|\u2588\u2588| 40/40 [00:00<00:00, 912.3it/s]\n" + CSV,
    CSV + "Elapsed time is 0.03 seconds.\nProcess finished with exit code 0\n",
    CSV + "s, t = 2, 9\n",
    "state,V,action,error,failed\n" + rows("{i},{v},{a},1e-12,False"),
    "state V failed\n" + rows("{i} {v} no"),
    "n,cost_to_go,sigma\n" + rows("{i},{v},{a}"),
    "queue length,optimal cost,best action\n" + rows("{i},{v},{w}"),
    "x,J*,mu*\n" + rows("{i},{v},{a}"),
    "s,V(s),pi(s)\n" + rows("{i},{v},{a}"),
    "i,J(i),u\n" + rows("{i},{v},{a}"),
    "State   Expected cost    Decision\n" + rows("{i:5}   {v:.10f}     {w}"),
    "| state | V | action |\n|--:|--:|:--|\n" + rows("| {i} | {v} | {a} |"),
    "shape: (12, 2)\n\u250c\u2500\u2510\n\u2502 i \u2506 V \u2502\n\u2502 i64 \u2506 f64 \u2502\n"
    + rows("\u2502 {i} \u2506 {v} \u2502"),
    rows("V[{i}] = {v}"),
    rows("V_{i} = {v}"),
    rows("{i}: {v}"),
    rows("i={i:2d}  V={v:.10f}  action={w}"),
    rows("State {i:2d} | V = {v:12.10f} | {w}"),
    rows("({i}, {v}, '{a}')"),
    rows("{i} {v} {w}"),
    rows("{v}"),
    rows("2026-03-02 09:00:00,123 INFO state={i} V={v}"),
    rows('{{"i": {i}, "V": {v}}}'),
    f"V = [{LISTED}]\npolicy = {list(A)}\n",
    f"Optimal values: {LISTED}\nOptimal policy: {A}\n",
    f"V <- c({LISTED})",
    f"tensor([{LISTED}], dtype=torch.float64)",
    f"Result(V=[{LISTED}], iterations=40, converged=True)",
    f"In [3]: V\nOut[3]: array([{LISTED}], shape=(12,))\n",
    "12\xd71 Matrix{Float64}:\n" + rows(" {v}"),
    "V:\n" + rows("  - {v}") + "s: 2\nt: 9\n",
    "Value function:\n" + rows("{v}") + "Policy:\n" + rows("{a}"),
    json.dumps({"J": V, "sigma": list(A), "status": "optimal", "error": None}),
    json.dumps({"result": {"V": V, "s": 2, "t": 9}, "error": 1e-12, "meta": {"t": 0.53}}),
    "Solving...\n" + json.dumps({"V": V}) + "\nDone\n",
]
each_output = pytest.mark.parametrize("text", OUTPUTS, ids=range(len(OUTPUTS)))


@each_output
def test_an_output_is_judged_at_every_state(text):
    report = judged(text)
    assert report.ok
    assert report.complete
    assert judged(text.replace("4.717", "4.817")).quantities["V"].first_past_tolerance == 5
    if re.search(r"\bWait\b|[,' ]W\b|EEEW", text):
        assert report.actions_compared >= 10


FAILURES = """Traceback (most recent call last):
ValueError: 0.5
numpy.linalg.LinAlgError: Singular matrix
KeyboardInterrupt
^C
Error in solve(A)
Execution halted
Fehler in solve(A)
error: 'x' undefined
% error: x
# did not converge
Index exceeds the number of array elements.
Undefined function or variable 'x'.
Fortran runtime error: End of file
forrtl: severe (174)
Program received signal 8
STOP 2
CRITICAL:root:bad state
2 errors
Bus error
Segmentation fault
Killed
SIGFPE
Illegal instruction
timeout
Process finished with exit code 1
FAILED
status: failed
converged: False
The iteration diverged
It doesn\u2019t converge
V(i) did not converge at state k
Solver stopped before convergence
Tolerance not reached
Warning: maximum iterations reached
Reached maximum number of iterations (1000)
Time limit exceeded
Optimization terminated unsuccessfully
It did not fully converge
The iteration has not yet converged
Convergence could not be reached
Gave up after 1000 iterations
Stopped after max_iter=1000 iterations
Status: MAX_ITER
Solver stopped prematurely.
exitflag = -2
errors: 2
Problem is infeasible
No solution found
Abort trap: 6
Command terminated by signal 9
bash: solver: command not found
Could not solve the system""".split("\n")
GOOD_NEWS = """Converged after 40 iterations
max error: 1e-12
Error: 3.2e-13
MaxError = 0.001
Final error = 0
Bellman error 3.2e-13 after 40 steps
Error tolerance: 1e-9
no errors, 0 failures
failed: 0
not yet converged
max_iter = 1000
STOP 0
exitflag = 1
Wait is infeasible at state 0
error: ignoring const execution_exception& while preparing to exit
exit code 0
Service with increasing failure rate
Note: The following floating-point exceptions are signalling: IEEE_DENORMAL""".split("\n")


@pytest.mark.parametrize("line", FAILURES)
def test_a_report_of_failure_fails(line):
    for text in (CSV + line, line + "\n" + rows("{i} {v}")):
        assert "the solver reported an error" in judged(text).failures


@pytest.mark.parametrize("line", GOOD_NEWS)
def test_good_news_is_only_listed_as_skipped(line):
    assert not tells_of_failure(line)
    report = judged(line + "\n" + CSV)
    assert report.ok
    assert report.skipped == [(1, line)]


@pytest.mark.parametrize(
    "beside",
    [
        {"converged": False},
        {"success": 0},
        {"failed": True},
        {"status": "max_iter"},
        {"status": "not_converged"},
        {"error": "boom"},
        {"error": {"message": "boom"}},
        {"info": {"converged": False}},
        {"warnings": ["did not converge"]},
        {"s": 3, "t": 9},
        {"s": 3},
        {"t": 8},
        {"s": None, "t": None},
        {"thresholds": [3, 9]},
        {"thresholds": {"s": 3, "t": 9}},
        {"policy": [3, 9]},
    ],
    ids=str,
)
def test_what_stands_beside_right_values_can_fail_them(beside):
    assert not judged(json.dumps({"V": V} | beside))
    assert not judged(repr({"V": V} | beside))


@pytest.mark.parametrize(
    "end",
    ["s=3\nt=9", "s 3\nt 9", "# s=3, t=9", "s = 3", "(s,t) = (3,9)", "s, t = 3, 9", "s 3 t 9"],
)
def test_wrong_thresholds_below_a_table_fail(end):
    assert "the regret is too large" in judged("i V\n" + rows("{i} {v}") + end).failures


@pytest.mark.parametrize("name", ["V", "J", "value", "cost_to_go"])
@pytest.mark.parametrize(
    "spoilt", ["NaN", "null", '"oops"', "[]", "{}", "true", "[null, null]", ""]
)
def test_no_number_in_place_of_v_never_passes(name, spoilt):
    assert not judged(f'{{"{name}": {spoilt}, "s": 2, "t": 9}}')
    assert not judged(f"{name} = {spoilt}\ns = 2\nt = 9\n")


@pytest.mark.parametrize(
    "text",
    [
        f"array([{LISTED}], shape=(20,))",
        "shape: (20, 2)\ni V\n" + rows("{i} {v}"),
        "20\xd71 Matrix{Float64}:\n" + rows(" {v}"),
        "20-element Vector{Float64}:\n" + rows(" {v}"),
    ],
    ids=range(4),
)
def test_a_declared_size_must_match(text):
    with pytest.raises(InputError, match="declares 20"):
        audit(MM1, text.encode())


SOUND = OUTPUTS + [path.read_text() for path in TEXTS if path.name != "octave_short.txt"]
# V at states 1..11 where it has a decimal mark, and every action
CELL = re.compile(r"(?<![\w.:])(?:0\.[1-7]\d{15}D\+01|[1-7]\.\d{6,}+(?:e\+00)?|[127]\.0)(?![\w.])")
ACTION = re.compile(r"(?<=[,'\" ])(?<!E L )(?:W|Wait)(?=['\",\n])")
JUNK = ["nan", "NA", "None", "null", "inf", "", "?", "x", "oops", "-", "#REF!", "***", "9.5", "1O"]


def corrupted(text, cell, junk):
    return text[: cell.start()] + junk + text[cell.end() :]


def is_silent_pass(report, sound):
    """Whether a report passes, and shows no more as left out than that of the sound text."""
    if not report:
        return False
    left_out = [(x.complete, x.not_compared, x.skipped, x.notes) for x in (report, sound)]
    return left_out[0] == left_out[1]


@settings(max_examples=150)
@given(st.sampled_from([x for x in SOUND if CELL.search(x)]), st.data())
def test_corrupting_one_cell_never_leaves_a_silent_pass(text, data):
    cell = data.draw(st.sampled_from([*CELL.finditer(text), *ACTION.finditer(text)]))
    junk = data.draw(st.sampled_from(JUNK) | st.text("abXY_@~", min_size=1, max_size=6))
    report = judged(corrupted(text, cell, junk), tolerance="1e-6")
    assert not (report and is_silent_pass(report, judged(text, tolerance="1e-6")))


@settings(max_examples=60)
@given(st.sampled_from(SOUND), st.sampled_from(FAILURES), st.integers(0, 200))
def test_a_report_of_failure_on_any_line_never_passes(text, failure, at):
    lines = text.split("\n")
    lines.insert(at % (len(lines) + 1), failure)
    assert not judged("\n".join(lines), tolerance="1e-6")


@pytest.mark.parametrize(
    "text",
    [
        "K,loss\n1,0.4444444444444444\n",
        "K=1 blocking=0.4444444444444444\nK=2 blocking=0.26229508196721313\n",
        "loss(1) = 0.4444444444444444\n",
        '{"loss": {"1": 0.4444444444444444}}',
        "capacity loss mean_length\n1 4/9 0.4444444444444444\n",
        "x,wait_cdf\n0,0.2\n5,0.7056964470628461\n",
        '{"wait_tail": {"0": 0.8}}',
        "i,tail\n0,0.8\n1,0.64\n",
        "mean_wait = 4.0\nmean_sojourn = 5.0\n",
        "mean_wait,4.0\nmean_length,4.0\n",
    ],
)
def test_the_ordinary_measures(text):
    queue = Model(rho="0.8")
    assert audit(queue, text.encode()).ok
    last = list(re.finditer(r"\d\.\d+", text))[-1]
    for junk in ("0.123", "NaN"):
        assert not audit(queue, corrupted(text, last, junk).encode()).ok


@pytest.mark.parametrize(
    "text",
    [
        f"V = [{LISTED}]\nA = {A}\n",
        f"V = [{LISTED}]\n{A}\n",
        f"{LISTED.replace(',', '')}\n{' '.join(A)}\n",
        rows("V({i}) = {v} ({a})"),
        rows("{i}: {v} [{a}]"),
        rows("{i},{i},{v},{a}"),
        "state,V_approx,pi_star\n" + rows("{i},{v},{a}"),
        repr(dict(enumerate(zip(V, A, strict=True)))),
        "   "
        + "  ".join(map(str, range(12)))
        + f"\nV {LISTED.replace(',', '')}\naction {' '.join(A)}",
    ],
    ids=range(9),
)
def test_actions_and_values_are_both_judged_however_they_are_printed(text):
    assert judged(text, complete=True)
    assert judged(text.replace("4.717", "4.817")).quantities["V"].first_past_tolerance == 5
    assert [x.i for x in judged(text.replace("W", "L", 1)).wrong_actions] == [3]


@pytest.mark.parametrize("text", [rows("[1] {v}"), "M =\n\n" + rows("  {i}.000  {v}")])
def test_values_with_no_usual_name_are_v_if_they_stand_alone(text):
    assert judged(text, complete=True)
    assert not judged(text.replace("4.717", "4.817"))


def test_a_word_before_an_arrow_is_a_value():
    assert not judged(rows("V({i}) = {v} -> {a}").replace("(11) = 7.0", "(11) = nan"))


def test_a_line_of_numbers_is_never_a_header():
    assert judged(LISTED.replace(",", "") + "\n2\n9\n") is None


def test_thresholds_in_other_words_are_not_passed_over():
    assert judged(f"V = [{LISTED}]\nEnter if i <= 2, leave if i >= 9").regret == 0
    assert not judged(f"V = [{LISTED}]\nEnter if i <= 1, leave if i >= 9")
    assert not judged(f"V = [{LISTED}]\nenter_threshold: 1", complete=True)
    assert judged(f"V = [{LISTED}]\nthreshold: 1e-12", complete=True)
