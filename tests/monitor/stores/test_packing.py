import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from analysis.errors import InputError
from monitor.stores.packing import pack, packed_blocks, unpack, unpack_block
from tests.support.monitoring import block, strain

DECIMALS = st.integers(-(10**9), 10**9).map(lambda whole: whole / 1000)
SAMPLES = st.one_of(DECIMALS, st.just(np.nan), st.floats(-1e15, 1e15))


@given(arrays(float, array_shapes(min_dims=2, max_dims=2, max_side=70), elements=SAMPLES, fill=DECIMALS))
def test_any_samples_survive(values):
    (packed,) = packed_blocks([block(values, channels=tuple(map(str, range(len(values)))))])
    np.testing.assert_array_equal(unpack_block(packed.data).values, values)


def test_a_loggers_decimals_take_under_two_bytes():
    values = strain(600, rate=10)
    (packed,) = packed_blocks([block(values, rate=10)])
    assert len(packed.data) < 2 * len(values)


def test_a_newer_format_is_refused():
    packed = bytearray(pack({}, {"x": np.zeros(1)}))
    packed[2] += 1
    with pytest.raises(InputError, match="newer Hullwatch"):
        unpack(bytes(packed))
