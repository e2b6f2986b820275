"""Run the generated Python and C."""

import ctypes
import inspect
import re
import shutil
import subprocess

import mpmath
import pytest

from tests.symbolic.truth import mp

STRICT = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror"]


def python_function(formula):
    namespace = {}
    exec(formula.python(), namespace)
    return namespace[formula.name.replace("-", "_")]


def run_python(formula, point, digits=30):
    function = python_function(formula)
    with mpmath.workdps(digits):
        return mp.mpf(
            function(*(point[x.rstrip("_")] for x in inspect.signature(function).parameters))
        )


def compiled(formulas, folder):
    """One library for them all. Each comes back as a function of a dict of arguments."""
    if shutil.which("cc") is None:
        pytest.skip("no C compiler")
    names = [formula.name.replace("-", "_") for formula in formulas]
    sources = [formula.c() for formula in formulas]
    (folder / "forms.c").write_text(
        "\n".join(
            source.replace(f"double {name}(", f"double form_{n}(") + "\n"
            for n, (name, source) in enumerate(zip(names, sources, strict=True))
        )
    )
    built = (
        f"forms{len(list(folder.glob('*.so'))) or ''}.so"  # a loaded library is never read again
    )
    command = ["cc", *STRICT, "-shared", "-fPIC", "forms.c", "-o", built, "-lm"]
    subprocess.run(command, cwd=folder, check=True)
    library = ctypes.CDLL(str(folder / built))

    def bound(n):
        function = getattr(library, f"form_{n}")
        function.restype = ctypes.c_double
        signature = re.search(rf"double {names[n]}\((.*?)\)", sources[n], re.DOTALL)[1]
        taken = re.findall(r"double (\w+)", signature)
        return lambda point: function(*(ctypes.c_double(point[x.rstrip("_")]) for x in taken))

    return list(map(bound, range(len(formulas))))
