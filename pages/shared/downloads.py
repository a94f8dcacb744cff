"""Keeps a download from vanishing before the browser has fetched it."""

import math
import time

from pages.shared.internals import CHANGED

_GRACE_SECONDS = 60.0


def give_downloads_time() -> None:
    """Streamlit deletes a file written on a click once any two runs have ended, and a page that shows progress runs
    every second, in any tab. A release that does this in another way is left alone."""
    try:
        from streamlit.runtime.media_file_manager import MediaFileMetadata
    except CHANGED:
        return
    if not vars(MediaFileMetadata).keys() >= {"mark_for_delete", "is_marked_for_delete", "__dict__"}:
        return

    def mark(file: MediaFileMetadata) -> None:
        vars(file).setdefault("unwanted_since", time.monotonic())

    def is_due(file: MediaFileMetadata) -> bool:
        return time.monotonic() - vars(file).get("unwanted_since", math.inf) >= _GRACE_SECONDS

    MediaFileMetadata.mark_for_delete = mark  # type: ignore[method-assign, assignment]
    MediaFileMetadata.is_marked_for_delete = property(is_due)  # type: ignore[method-assign, assignment]
