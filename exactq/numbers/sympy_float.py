"""An irrational number as SymPy takes it. This loads SymPy, so it is imported only on demand."""

from collections.abc import Callable
from typing import Any

import sympy


class Float(sympy.Float):  # type: ignore[misc]
    """It has the name of its parent, which is what SymPy writes in `srepr`."""

    __slots__ = ("finer",)

    def _eval_evalf(self, bits: int) -> Any:
        finer = getattr(self, "finer", None)  # SymPy may rebuild a number from its digits alone
        source = finer(bits // 3 + 1) if finer and bits > self._prec else self
        return sympy.Float(source, precision=bits)

    def __reduce_ex__(self, protocol: Any) -> Any:
        return self._eval_evalf(self._prec).__reduce_ex__(protocol)


def refinable(start: Any, finer: Callable[[int], Any]) -> Any:
    """The Float `start`. Where `sympy.N` would pad its digits, it asks `finer` for so many."""
    number = Float._new(start._mpf_, start._prec, zero=False)
    number.finer = finer
    return number
