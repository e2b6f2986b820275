"""Logs of call centres, web servers, schedulers and simulators are read rightly, or refused."""

import pytest

from exactq import InputError
from tests.tabular.makers import SEVEN
from tests.tabular.systems import SYSTEMS


@pytest.mark.parametrize("name", SYSTEMS)
def test_a_log_is_read_with_what_it_needs_and_never_without(read, name):
    text, needed = SYSTEMS[name]
    if needed != {}:
        with pytest.raises(InputError, match=(needed or None) if isinstance(needed, str) else "`"):
            read(text)
    if isinstance(needed, dict):
        assert read(text, **needed) == SEVEN
