"""Each `AppTest` is a new tab, as after a reload. Only the store connects them once a job has ended."""

import pytest
from streamlit.testing.v1 import AppTest

from pages.shared import jobs, kept
from priceroute.store import findings
from priceroute.workers import Job
from priceroute.workers.job import Call


def page():
    import streamlit as st

    from pages.shared.session import sync_workspace, workspace
    from pages.what_if_parts.study import begin, last_study, show_caveats

    sync_workspace()
    if st.button("Run"):
        begin("sweep", [1, 2], print)
    if st.button("Edit"):
        workspace().update(workspace().scenario.replace(name="Other", customers=[]), "Edit")
    if study := last_study("sweep"):
        show_caveats(study, [1, 2])
        st.text(f"{study.job.state} {study.job.reports} {study.job.result}")


@pytest.fixture
def submitted(monkeypatch):
    class IdlePool:
        def submit(self, function, **_):
            submitted.append(Job(Call(function), state="running"))
            return submitted[-1]

    submitted = []
    monkeypatch.setattr(jobs, "shared_pool", IdlePool)
    monkeypatch.setattr(kept, "_unstored", {})
    return submitted


@pytest.fixture
def tab(submitted):
    app = AppTest.from_function(page, default_timeout=120).run()
    return app.button[0].click().run()


def reloaded(tab):
    app = AppTest.from_function(page, default_timeout=120)
    app.query_params.update(tab.query_params)
    return app.run()


def test_a_reload_finds_a_running_study_and_later_its_result(tab, submitted):
    submitted[0].add_report("half")
    assert reloaded(tab).text[0].value == "running ['half'] None"
    submitted[0].end("all")
    assert not kept._unstored
    again = reloaded(tab)
    assert (again.text[0].value, len(again.warning), len(again.caption)) == ("finished ['half'] all", 0, 0)
    assert not AppTest.from_function(page, default_timeout=120).run().text  # another visitor


def test_a_stored_result_beside_other_inputs_says_so(tab, submitted):
    submitted[0].end("all")
    tab.button[1].click().run()
    warning = reloaded(tab).warning[0].value
    assert "has changed since" in warning
    assert "They are for" in warning


def test_a_replaced_study_that_ends_late_does_not_take_the_newer_ones_place(tab, submitted):
    tab.button[0].click().run()
    submitted[1].end("new")
    submitted[0].end("old")
    assert reloaded(tab).text[0].value == "finished [] new"


def test_a_result_that_cannot_be_stored_is_still_shown_with_a_notice(tab, submitted, monkeypatch):
    def refuse(*_):
        raise kept.StoreError("The disk is full.")

    monkeypatch.setattr(findings.Findings, "put", refuse)
    submitted[0].end("all")
    assert tab.run().text[0].value == "finished [] all"
    assert "gone after a reload" in tab.toast[0].value
