"""Scenarios from paths and sample names."""

import json
import os
from pathlib import Path

from priceroute.files.prodhon import CLASSIC_PRICING, read_prodhon
from priceroute.model.scenario import Scenario


def read(source: str | os.PathLike[str], *, classic: bool = False) -> Scenario:
    path = Path(source)
    if not path.exists():
        from priceroute.samples import load_sample

        return load_sample(str(source))
    if not classic:
        return Scenario.from_dict(json.loads(path.read_bytes()))
    data = read_prodhon(path.name, path.read_text())
    data["customers"] = [{**customer, "status": "serve"} for customer in data["customers"]]
    return Scenario.from_dict({**data, "format": 1, "name": path.stem, "pricing": CLASSIC_PRICING})
