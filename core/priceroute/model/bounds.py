"""The limits on a scenario's size, and the ranges of its numbers."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

MAX_CUSTOMERS = 20_000
MAX_DEPOTS = 500
MAX_LEVELS = 50
MAX_FLEETS = 10
MAX_DAYS = 14
MAX_MATRIX_PLACES = 5_000
# Sums and products of the inputs must stay far from the end of floating point.
MAX_NUMBER = 1e15


def _refuse_truth_value(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("must be a number, not true or false")
    return value


_NumbersOnly = BeforeValidator(_refuse_truth_value)
Positive = Annotated[float, Field(gt=0, le=MAX_NUMBER), _NumbersOnly]
Amount = Annotated[float, Field(ge=0, le=MAX_NUMBER), _NumbersOnly]
Change = Annotated[float, Field(gt=-1, le=MAX_NUMBER), _NumbersOnly]  # a share that leaves a price above 0
Count = Annotated[int, Field(ge=0, le=MAX_NUMBER), _NumbersOnly]
Day = Annotated[int, Field(ge=1, le=MAX_DAYS), _NumbersOnly]
Coordinate = Annotated[float, Field(ge=-MAX_NUMBER, le=MAX_NUMBER), _NumbersOnly]
Latitude = Annotated[float, Field(ge=-90, le=90), _NumbersOnly]
Longitude = Annotated[float, Field(ge=-180, le=180), _NumbersOnly]
Distance = Annotated[float, Field(ge=0, le=MAX_NUMBER)]
