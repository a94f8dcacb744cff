import json
import os

_T = json.loads(os.environ.get("TUNE", "{}"))


def P(name, default):
    return _T.get(name, default)
