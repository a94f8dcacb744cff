import math

import pytest

from priceroute.model.distances import Distances
from tests.support.tiny import line_scenario


def test_planar_distances_take_the_detour_factor():
    assert Distances(line_scenario([{"x": 3, "y": 4}], detour_factor=2)).matrix().tolist() == [[0, 10], [10, 0]]


def test_a_matrix_is_read_by_origin_and_takes_no_detour_factor():
    distances = Distances(line_scenario([{}], distance_matrix=[[0, 1], [7, 0]], detour_factor=2))
    assert distances.between([0, 1], [1, 0]).tolist() == [1, 7]


@pytest.mark.parametrize(
    ("start", "end", "degrees"),
    [((0, 0), (90, 0), 90), ((0, 179), (0, -179), 2), ((30, 10), (-30, -170), 180), ((60, 0), (60, 180), 60)],
)
def test_great_circles(start, end, degrees):
    depot, customer = ({"lat": lat, "lon": lon} for lat, lon in (start, end))
    distances = Distances(line_scenario([customer], [depot], coordinates="latlon"))
    assert distances.between(0, 1) == pytest.approx(6371.0088 * math.radians(degrees))
