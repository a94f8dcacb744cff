"""How `Scenario.roads` names a road network: words for people, then a code in brackets.

That text comes from users' files. Its code is only ever looked up among the networks that were given on this computer.
"""

import re
from pathlib import Path

from priceroute.locations import data_folder

CODE_LENGTH = 24
_KEY = re.compile(rf"(.*) \(([0-9a-f]{{{CODE_LENGTH}}})\)", re.DOTALL)


def roads_folder() -> Path:
    return data_folder() / "roads"


def write_key(name: str, code: str) -> str:
    return f"{name} ({code})"


def read_key(key: str | None) -> tuple[str, str | None]:
    """The name, and the code if there is one."""
    match = _KEY.fullmatch(key or "")
    return (match[1], match[2]) if match else (key or "", None)
