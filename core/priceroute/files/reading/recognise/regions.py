"""A rough map of where people live."""

# Boxes of south, north, west and east, each with how thickly businesses stand there, from 1 to 3. They are tightest
# around the seas that Europe and the Americas fall into when latitude and longitude change places.
_INHABITED = (
    (35, 62, -11, 31, 3),  # Europe
    (35, 71, -11, 60, 2),  # its north and east
    (63, 67, -25, -13, 2),  # Iceland
    (4, 37, -18, 43.5, 1),  # northern Africa
    (-35, 4, 8, 40, 1),  # southern Africa
    (1.5, 10.8, 40, 46, 1),  # the Horn of Africa
    (-26, -12, 43, 50.5, 1),  # Madagascar
    (12.7, 17, 42.5, 45.5, 1),  # Yemen
    (17, 40, 34, 60, 2),  # the Middle East
    (23, 62, 60, 146, 2),  # central and eastern Asia
    (6, 23, 72, 90, 3),  # India
    (-11, 23, 90, 127, 3),  # south-east Asia
    (-47, -10, 113, 179, 2),  # Australia and New Zealand
    (24, 62, -135, -52, 3),  # North America
    (7, 24, -110, -59, 2),  # Central America
    (-25, 12, -82, -34, 2),  # northern South America
    (-55, -25, -76, -47, 2),  # southern South America
)


def density_at(lon: float, lat: float) -> int:
    """0 at sea and in the wilds."""
    found = (
        density for south, north, west, east, density in _INHABITED if south <= lat <= north and west <= lon <= east
    )
    return max(found, default=0)
