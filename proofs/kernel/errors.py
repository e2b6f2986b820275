"""The ways in which the kernel refuses a step."""


class ProofError(Exception):
    """The step proves nothing."""


class UnprovedError(ProofError):
    """The claim does not follow from what was cited, in one step. It may still be true."""


class RefutedError(UnprovedError):
    """The claim is false at some values that meet all of its hypotheses."""


class UnknownError(ProofError):
    """Z3 used up its budget, a count of work. Take a smaller step, as with `tactics.times`."""


class VacuousError(ProofError):
    """The hypotheses, facts and premises contradict each other."""


class UndefinedError(ProofError):
    """A denominator may be zero, a base may not be positive, or a series may diverge."""


class MalformedError(ProofError):
    """A term is outside the language, or a rule is used outside its conditions."""


class DefinitionError(ProofError):
    """A definition could say something about more than the name that it introduces."""
