import os
import threading
from pathlib import Path

import pytest
from hypothesis import settings

os.environ["QT_QPA_PLATFORM"] = os.environ.get("CESURA_TEST_PLATFORM", "offscreen")
os.environ["CESURA_SOUND"] = "off"

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def private_home(tmp_path_factory, monkeypatch):
    """Keep the tests away from the user's plugins, settings and recovery files."""
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("CESURA_HOME", str(home))
    monkeypatch.delenv("CESURA_PLUGIN_PATH", raising=False)
    return home


@pytest.fixture(autouse=True)
def no_leaked_threads():
    before = set(threading.enumerate())
    yield
    assert not [thread for thread in set(threading.enumerate()) - before if not thread.daemon]


@pytest.fixture(scope="session")
def corpus():
    """The folder of public scores and performances; tests that need it skip without it."""
    folder = os.environ.get("CESURA_CORPUS")
    if not folder:
        pytest.skip("CESURA_CORPUS is not set")
    return Path(folder)


@pytest.fixture
def user(qapp, qtbot, private_home):
    """Somebody at a fresh editor. Unless the test looks at the problems, there must be none."""
    from tests.editor.driver import User

    user = User()
    yield user
    failures = list(user.window.problems.failures)
    user.leave()
    assert not failures


@pytest.fixture
def plugin_folder(private_home):
    folder = private_home / "plugins"
    folder.mkdir(exist_ok=True)
    return folder


def pytest_collection_modifyitems(items):
    for item in items:
        if {"user", "qtbot"} & {*getattr(item, "fixturenames", ())}:
            item.add_marker(pytest.mark.window)
