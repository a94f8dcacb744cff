import sqlite3
from contextlib import closing

from streamlit.testing.v1 import AppTest

from pages.shared.session import open_database
from priceroute.locations import data_folder
from priceroute.store.database import FILE_NAME, FORMAT


def page():
    import streamlit as st

    from pages.shared.session import sync_workspace, workspace

    sync_workspace()
    st.text(workspace().id)


def test_a_newer_store_is_named_on_the_page_which_still_works():
    with closing(sqlite3.connect(data_folder() / FILE_NAME)) as connection:
        connection.execute(f"PRAGMA user_version = {FORMAT + 1}")
    app = AppTest.from_function(page, default_timeout=120).run()
    assert "not being saved" in app.error[0].value
    assert "upgrade PriceRoute" in app.error[0].value
    assert app.text[0].value


def test_someone_whose_work_was_in_a_damaged_store_is_told_where_it_is():
    (data_folder() / FILE_NAME).write_bytes(b"damaged" * 999)
    app = AppTest.from_function(page, default_timeout=120)
    app.query_params["workspace"] = "0" * 32
    app.run()
    assert any("was damaged" in toast.value for toast in app.toast)
    assert app.text[0].value != "0" * 32


def test_with_a_full_disk_a_new_visitor_gets_a_page_that_says_so():
    connection = open_database()[0]._connection
    connection.execute("PRAGMA max_page_count = 1")  # which SQLite raises to the present size
    app = AppTest.from_function(page, default_timeout=120).run()
    assert "not being saved" in app.error[0].value
    assert app.text[0].value
    connection.execute("PRAGMA max_page_count = 100000")
    assert not app.run().error
