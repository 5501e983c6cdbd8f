"""The fixture `lcd`. A test that uses it fails unless its display is ok at the end."""

from typing import Any

import pytest


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "lcdvp(**options): the options of the display that the lcd fixture gives")


@pytest.fixture
def lcd(request: pytest.FixtureRequest) -> Any:
    from . import Display

    marker = request.node.get_closest_marker("lcdvp")
    display = Display(**(marker.kwargs if marker else {}))
    request.node.lcdvp_display = display
    return display


@pytest.hookimpl(trylast=True)  # type: ignore[misc]
def pytest_runtest_call(item: pytest.Item) -> None:
    """It follows a test that has passed so far."""
    display = getattr(item, "lcdvp_display", None)
    if display is not None:
        display.finish()
        if not display.ok:
            pytest.fail(display.report, pytrace=False)


@pytest.hookimpl(tryfirst=True)  # type: ignore[misc]
def pytest_runtest_makereport(item: pytest.Item, call: Any) -> None:
    """A failed assertion gets the report too, which often holds its cause."""
    display = getattr(item, "lcdvp_display", None)
    if display is not None and call.when == "call" and call.excinfo and call.excinfo.errisinstance(Exception):
        display.finish()
        item.add_report_section("call", "lcdvp", display.report)
