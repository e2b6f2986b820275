"""Arithmetic on entries of recipes. Each operation records a step, and computes no more than the
signs that it needs."""

import operator
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any

from exactq.errors import InputError
from exactq.numbers import functions
from exactq.numbers.arithmetic import sign
from exactq.numbers.binary import whole_number
from exactq.numbers.decide import answer, compare
from exactq.numbers.rational import to_fmpq
from exactq.numbers.recipe import SHORT_BITS, Origin, constant, constant_value, step


def sign_of(x: Origin, what: str) -> int:
    return answer(x, sign, 1, what)


def _joined(operation: Callable[[Any, Any], Any], x: Origin, y: Origin) -> Origin:
    """Short constants are worked out at once, so that a sum of them leaves no chain."""
    a, b = constant_value(x[0]), constant_value(y[0])
    if a is None or b is None or sum(to_fmpq(z).height_bits() for z in (a, b)) >= SHORT_BITS:
        return step(operation, x, y), 0
    return constant(operation(Fraction(a), b)), 0


add = partial(_joined, operator.add)
subtract = partial(_joined, operator.sub)
multiply = partial(_joined, operator.mul)


def divide(x: Origin, y: Origin) -> Origin:
    if sign_of(y, "whether a divisor is zero") == 0:
        raise ZeroDivisionError("division by zero")
    return _joined(operator.truediv, x, y)


def power(base: Origin, exponent: Origin) -> Origin:
    if (known := constant_value(exponent[0])) is not None and known.denominator == 1:
        return _whole_power(base, int(known))
    side = sign_of(base, "the sign of a base")
    if side > 0:
        return step(functions.power, base, exponent), 0
    if side == 0:
        return _whole_power(base, sign_of(exponent, "the sign of an exponent"))
    whole = whole_number(exponent, round)
    if compare(exponent, (constant(whole), 0)) != 0:
        raise InputError("a negative number has no real power but a whole one; take abs() first")
    return _whole_power(base, whole)


def _whole_power(base: Origin, n: int) -> Origin:
    result = one = constant(1), 0
    for bit in bin(abs(n))[2:]:
        result = multiply(result, result)
        result = multiply(result, base) if bit == "1" else result
    return result if n >= 0 else divide(one, result)


def exp(x: Origin) -> Origin:
    return step(functions.exp, x), 0


def log(x: Origin) -> Origin:
    if sign_of(x, "the sign under a logarithm") <= 0:
        raise InputError("only a positive number has a logarithm")
    return step(functions.log, x), 0
