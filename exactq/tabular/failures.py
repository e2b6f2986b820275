"""Whether a line of text says that the program which wrote it went wrong."""

import re

_FAILURE = re.compile(
    r"traceback \(most recent|\bbacktrace\b|\bstack ?trace\b|execution halted|\bpanicked\b"
    r"|(?-i:\b[A-Z]\w*(?:Error|Exception|Interrupt|Convergence)\b|\bERROR\b|^\W*STOP [1-9])"
    r"|^\W*(?:error|exception|fatal|panic)\b(?![,;\t|])|\b(?:error|exception) ?[:!]"
    r"|\b(?:an|runtime|fatal|internal|with|unhandled|uncaught) (?:error|exception)"
    r"|\berror (?:occurred|while|during|code)|\bfail(?:ed|ure)\b|^\W*fail\W*$"
    r"|\bdiverg(?:ed|ing|ence)"
    r"|(?:\bnot|n't|\bnever|\bno|\bnon|\bwithout|\bunable to|\bfails to|\bcannot)[ _-]?converge"
    r"|\bunconverged|convergence (?:was |is )?not (?:reached|achieved)"
    r"|\b(?:converged|convergence|success|solved)\W{1,6}(?:false|no|f)\b"
    r"|\bmax\w*[. _]*(?:number of )?iter\w* (?:was |were |has been )?(?:reached|exceeded|condition)"
    r"|\b(?:reached|exceeded|hit) (?:the )?(?:max\w*[. _]*(?:number of )?iter|iteration limit)"
    r"|iteration limit (?:was )?(?:reached|exceeded)|too many iterations"
    r"|segmentation fault|segfault|core dumped|received signal|\baborted\b|\bkilled\b|\bcrashed\b"
    r"|^\W*terminated\W*$|terminate called|out of memory|timed out|stack overflow"
    r"|floating.point exception\b|singular matrix|matrix is singular|\binfeasible\b"
    r"|exit(?:ed with)? (?:code|status):? -?[1-9]",
    re.IGNORECASE,
)
# A solver's measure of its own error, and a count of no failures, are good news.
_HARMLESS = re.compile(
    r"\w*error\b[\w |()]{0,24}?(?:[:=<~]|\b(?:is|of|below)\b)?\s*"
    r"(?:[+-]?(?:\d*\.\d+(?:[ed][+-]?\d+)?|\d+e-\d+)|0\b|none\b|null\b|false\b)"
    r"(?=\s*(?:$|[,;()]|\w+ ?[=:])"
    r"| (?:after|at|in) )"
    r"|\berror (?:tolerance|bound|estimate|threshold|analysis|norm)"
    r"|\b(?:no|0|zero|without) (?:errors?|fail\w+|divergence)|\bfail\w+\W{1,4}(?:0|false|no|none)\b"
    r"|not (?:yet converged|converged yet)|\bfailure rate",
    re.IGNORECASE,
)


def tells_of_failure(text: str) -> bool:
    """
    >>> [tells_of_failure(x) for x in ("Error in solve(A)", "did not converge", "error = 1e-12")]
    [True, True, False]
    """
    text = text[:1000]
    return bool(_FAILURE.search(text) and _FAILURE.search(_HARMLESS.sub(" ", text)))
