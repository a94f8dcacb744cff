from streamlit.runtime.media_file_manager import MediaFileManager
from streamlit.runtime.memory_media_file_storage import MemoryMediaFileStorage

from pages.shared import downloads


def test_a_download_outlasts_many_runs_but_not_its_grace(monkeypatch):
    downloads.give_downloads_time()
    storage = MemoryMediaFileStorage("/media")
    files = MediaFileManager(storage)
    files.execute_deferred(files.add_deferred(lambda: b"report", "text/plain", "somewhere"))
    for _ in range(5):
        files.remove_orphaned_files()
    assert [file.content for file in storage._files_by_id.values()] == [b"report"]
    monkeypatch.setattr(downloads, "_GRACE_SECONDS", 0)
    files.remove_orphaned_files()
    assert not storage._files_by_id
