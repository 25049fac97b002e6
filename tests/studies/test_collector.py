"""A study leaves the garbage collector as the user had set it."""

import gc

import pytest

from oilreturn.studies.collector import collecting_seldom


@pytest.mark.parametrize(("own", "inside"), [(700, 50_000), (0, 0), (90_000, 90_000)])
def test_the_threshold_comes_back_even_after_an_error(own, inside):
    usual = gc.get_threshold()
    gc.set_threshold(own)
    try:
        with pytest.raises(KeyError), collecting_seldom():
            with collecting_seldom():
                pass
            assert gc.get_threshold()[0] == inside
            raise KeyError
        assert gc.get_threshold() == (own, *usual[1:])
    finally:
        gc.set_threshold(*usual)
