"""The editor on a real display. It prints what each key would do, in place of doing it."""

from PySide6.QtWidgets import QApplication

from cesura.editor.key_dispatch import Keys
from tests.editor.driver import User

if __name__ == "__main__":
    application = QApplication(["cesura"])
    user = User(size=(800, 600))
    user.open("fugue.abc")
    user.add("Segmentation")
    Keys._perform = lambda self, item: print(item.label, flush=True)
    print(int(user.window.winId()), flush=True)
    application.exec()
