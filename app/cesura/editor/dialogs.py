"""Questions to the user. None blocks: each calls back with the answer."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QDialog, QFileDialog, QMessageBox, QWidget

from cesura.editor import focus
from cesura.editor.consent import Question
from cesura.editor.session import Session

_Button = QMessageBox.StandardButton
_FRAME = 60  # What a title bar and a border may add to a dialog's height.


def present(dialog: QDialog) -> None:
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.finished.connect(partial(focus.to_score, dialog.parent()))
    if dialog.testAttribute(Qt.WidgetAttribute.WA_Resized):
        room = dialog.screen().availableSize()
        dialog.resize(dialog.width(), min(dialog.height(), room.height() - _FRAME))
    dialog.open()


def complain(parent: QWidget, heading: str, error: BaseException | str) -> None:
    present(_box(parent, QMessageBox.Icon.Warning, heading, str(error)))


def inform(parent: QWidget, heading: str, text: str) -> None:
    present(_box(parent, QMessageBox.Icon.Information, heading, text))


def ask_to_save(
    parent: QWidget, question: str, save: Callable[[], object], discard: Callable[[], object]
) -> None:
    box = _box(parent, QMessageBox.Icon.Question, question, "What is not saved is lost.")
    box.setStandardButtons(_Button.Save | _Button.Discard | _Button.Cancel)
    box.setDefaultButton(_Button.Save)
    answers = {_Button.Save.value: save, _Button.Discard.value: discard}
    box.finished.connect(lambda answer: answers[answer]() if answer in answers else None)
    present(box)


def ask_to_overwrite(parent: QWidget, session: Session, question: Question) -> None:
    """Enter and Esc both keep the work, since either may have been meant for the score."""
    stakes = "; ".join(question.stakes)
    text = f"“{question.action}” would change or remove {stakes}."
    box = _box(parent, QMessageBox.Icon.Question, "Give up validated work?", text)
    box.setStandardButtons(_Button.Yes | _Button.Cancel)
    box.button(_Button.Yes).setText("&Go on")
    box.button(_Button.Cancel).setText("&Keep it")
    box.setDefaultButton(_Button.Cancel)
    no_more = QCheckBox("&Don't ask again when I change a single label", box)
    if question.is_one_label:
        box.setCheckBox(no_more)
    else:
        no_more.hide()

    def answer(button: int) -> None:
        goes_on = button == _Button.Yes.value
        session.relabels_freely |= goes_on and no_more.isChecked()
        question.answer(goes_on)
        session.busy_changed.emit()

    box.finished.connect(answer)
    present(box)


def add_extension(
    parent: QWidget, path: Path, extension: str, write: Callable[[Path], object]
) -> None:
    """A file dialog takes the end of `K.545` for an extension, and checks the wrong file."""
    path = path.with_name(path.name + extension)
    if not path.exists():
        write(path)
        return
    box = _box(parent, QMessageBox.Icon.Warning, f"{path.name} already exists.", "Replace it?")
    box.setStandardButtons(_Button.Yes | _Button.No)
    box.setDefaultButton(_Button.No)
    box.finished.connect(lambda answer: write(path) if answer == _Button.Yes.value else None)
    present(box)


def choose_file(
    parent: QWidget,
    title: str,
    start: Path,
    kinds: Mapping[str, Sequence[str]],
    accept: Callable[[Path], object],
    *,
    writing: bool = False,
) -> None:
    """`kinds` maps titles to extensions. For writing, `start` is the suggested file."""
    dialog = QFileDialog(parent, title, str(start.parent if writing else start))
    filters = [
        f"{name} ({' '.join(f'*{e}' for e in ends)})" for name, ends in kinds.items() if ends
    ]
    if writing:
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setNameFilters(filters)
        dialog.setDefaultSuffix(start.suffix)
        dialog.selectFile(start.name)
        dialog.filterSelected.connect(
            lambda chosen: dialog.setDefaultSuffix(chosen.partition("*")[2].split()[0].rstrip(")"))
        )
    else:
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
        dialog.setNameFilters([*filters, "All files (*)"])
    dialog.accepted.connect(lambda: accept(Path(dialog.selectedFiles()[0])))
    present(dialog)


def choose_folder(
    parent: QWidget, title: str, start: Path, accept: Callable[[Path], object]
) -> None:
    dialog = QFileDialog(parent, title, str(start))
    dialog.setFileMode(QFileDialog.FileMode.Directory)
    dialog.accepted.connect(lambda: accept(Path(dialog.selectedFiles()[0])))
    present(dialog)


def _box(parent: QWidget, icon: QMessageBox.Icon, heading: str, text: str) -> QMessageBox:
    box = QMessageBox(icon, "Cesura", "", _Button.Ok, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(f"{heading}\n\n{text}")
    return box
