"""Whether a line of text says that the program which wrote it went wrong."""

import re

from exactq.tabular.table import Known

_LIMIT = r"(?:max\w*[. _]*(?:number of )?iter\w*|(?:iteration|time|memory) limit)"
_ERRORS = (
    r"traceback \(most recent|\bbacktrace\b|\bstack ?trace\b|execution halted|\bpanicked\b",
    r"(?-i:\b[A-Z]\w*(?:Error|Exception|Interrupt|Convergence)\b|\b(?:ERROR|CRITICAL)\b)",
    r"^\W*(?:error|exception|fatal|panic|fehler|erreur)\b(?![,;\t|])|\b(?:error|exception) ?[:!]",
    r"\b(?:an|runtime|fatal|internal|with|unhandled|uncaught|bus) (?:error|exception)",
    r"(?<![\w.,])[1-9]\d* errors?\b(?! ?[=:])|\berror (?:occurred|while|during|code)",
    r"\bfail(?:ed|ure)\b|^\W*fail\W*$|\bunsuccessful|\bsevere\b|\bundefined (?:function|variable)",
    r"\bindex exceeds|out of (?:bounds?|range)\b|(?:unable to|could not|cannot) (?:solve|allocate)",
    r"singular matrix|matrix is singular|\berrors ?[:=] ?[1-9]\d*$",
    r"(?:^\W*|\b(?:problem|model|lp|program|status)\W+(?:is |was )?)(?:infeasible|unbounded)\b",
    r"\bno (?:\w+ )?solution\b|solution (?:is |was )?not (?:optimal|found)|\bexit ?flag\W{1,4}[-0]",
    r"command not found|no such file|permission denied|\bnans? (?:detected|encountered)",
)
_UNFINISHED = (
    r"(?:\bnot|n['\u2019]t|\bnever|\bno|\bnon|\bwithout|\bbefore|\bunable to|\bfails to|\bcannot)"
    r"[ _-]?(?:(?:fully|yet|quite) )?converge",
    r"\bunconverged|\bdiverg(?:e[ds]|ing|ence)|too many iterations|stopped (?:early|prematurely)",
    r"(?:convergence|tolerance) (?:\w+ )?not (?:be |been )?(?:reached|achieved|met|satisfied)",
    r"(?:\bnot|n['\u2019]t) (?:reach|achieve|meet) (?:\w+ ){0,2}(?:convergence|tolerance)",
    r"lack of convergence|convergence ?(?:problem|warning)|not making (?:good )?progress",
    r"\b(?:gave|giving) up\b|\bout of iterations|iterations exhausted|(?:keine|nicht) konverg",
    rf"\b(?:stopp(?:ed|ing) (?:after|at)|status\W)\W*{_LIMIT}",
    r"\b(?:converged|convergence|success|solved)\W{1,6}(?:false|no|f)\b",
    rf"\b{_LIMIT} (?:was |were |has been )?(?:reached|exceeded|hit|condition)",
    rf"\b(?:reached|exceeded|hit|due to) (?:the )?{_LIMIT}",
)
_DEATHS = (
    r"segmentation fault|segfault|core dumped|received signal|\b(?:aborted|killed|crashed)\b",
    r"\b(?:aborting|abort trap|interrupted|terminated by signal)\b",
    r"(?-i:\bSIG(?:SEGV|FPE|ABRT|KILL|TERM|BUS|ILL)\b|^\W*STOP [1-9]|^\^C)",
    r"illegal instruction|double free|floating.point exception\b|stack overflow|out of memory",
    r"^\W*(?:terminated|timeout)\W*$|terminate called|timed out",
    r"exit(?:ed with)? (?:code|status):? -?[1-9]",
)
_FAILURE = re.compile("|".join(_ERRORS + _UNFINISHED + _DEATHS), re.IGNORECASE)
# A solver's measure of its own error, and a count of no failures, are good news.
_HARMLESS = re.compile(
    r"\b(?!(?:value|key|index|runtime|assertion|type|overflow)error)\w*error\b"
    r"[\w |()]{0,24}?(?:[:=<~]|\b(?:is|of|below)\b)?\s*"
    r"(?:[+-]?(?:\d*\.\d+(?:[ed][+-]?\d+)?|\d+e-\d+)|0\b|none\b|null\b|false\b)"
    r"(?=\s*(?:$|[,;()]|\w+ ?[=:])| (?:after|at|in) )"
    r"|\berror (?:tolerance|bound|estimate|threshold|analysis|norm)"
    r"|\b(?:no|0|zero|without) (?:errors?|fail\w+|divergence)|\bfail\w+\W{1,4}(?:0|false|no|none)\b"
    r"|(?<!has )not (?:yet converged|converged yet)|\bfailure rate"
    r"|error: ignoring const execution_exception& while preparing to exit",  # Octave 7, as it ends
    re.IGNORECASE,
)


def tells_of_failure(text: str) -> bool:
    """
    >>> [tells_of_failure(x) for x in ("Error in solve(A)", "did not converge", "error = 1e-12")]
    [True, True, False]
    """
    text = text[:1000]
    return bool(_FAILURE.search(text) and _FAILURE.search(_HARMLESS.sub(" ", text)))


def is_report(line: str, known: Known) -> bool:
    """Whether a line tells of a failure, and is not a header that has a column like `failed`."""
    if not tells_of_failure(line):
        return False
    words = re.findall(r"[^\s,;|]+", line[:500])
    names = sum(map(bool, map(known, words)))
    listed = names > 1 and (2 * names >= len(words) or " " not in line.strip())
    phrase = any(" " in found for found in _FAILURE.findall(line[:1000]))
    return not listed or phrase or bool(re.search("[:=]", line))
