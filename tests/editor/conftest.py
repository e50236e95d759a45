import pytest


@pytest.fixture
def install(plugin_folder, user):
    """Opens the chorale, and gives a function that saves a plugin file and waits for it."""

    def install(text):
        known = user.window.plugins.catalogue
        (plugin_folder / "mine.py").write_text(text)
        user.wait_until(lambda: user.window.plugins.catalogue is not known)
        user.settle()

    user.open("chorale.krn")
    return install
