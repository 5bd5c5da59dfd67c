"""The warning about rounding is given exactly when some amount is changed."""

import io

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import mpc_fast

pytestmark = pytest.mark.filterwarnings("error")
PATH = [(v, v + 1) for v in range(299)]  # Long enough for mpc_fast to scale it as an array.


@pytest.mark.parametrize(
    "values", [[1e-20, 2e-20, 3e-20], [1000.5, 2.0**-20, 0.0], [2.5e-30, 0.0, 1e-29]]
)
def test_floats_that_scale_exactly_give_no_warning(mpc, values):
    best = mpc.best_paths(PATH, 1, weights=dict(enumerate(values * 100)))
    assert best.total == pytest.approx(100 * sum(values), rel=1e-15, abs=0)


def test_one_long_float_among_many_short_ones_gives_the_warning(mpc):
    with pytest.warns(UserWarning, match="rounded"):
        mpc.best_paths(PATH, 1, weights=dict(enumerate([0.5] * 299 + [1 / 3])))


@pytest.mark.parametrize("dtype", ["float16", "float32", "Float32", "float[pyarrow]"])
def test_a_series_of_narrow_floats_keeps_its_decimal_forms(mpc, dtype):
    assert mpc.best_paths(PATH, 1, weights=pd.Series([0.1] * 300, dtype=dtype)).total == 30


def through_parquet(frame):
    return mpc_fast.read(io.BytesIO(frame.to_parquet()))


@pytest.mark.parametrize(
    "convert",
    [pd.DataFrame, pd.DataFrame.convert_dtypes, pa.table, pl.from_pandas, through_parquet],
)
def test_a_column_of_narrow_floats_keeps_its_decimal_forms(convert):
    hours = np.array([0.1, 0.7, np.nan], np.float32)
    frame = pd.DataFrame({"source": list("abc"), "target": list("bcd"), "hours": hours})
    assert str(mpc_fast.minimum_path_cover(convert(frame), cost="hours").cost) == "0.8"
