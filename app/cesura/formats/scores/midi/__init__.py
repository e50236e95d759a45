"""Standard MIDI files."""

from cesura.files.input_file import InputFile
from cesura.formats.format import Format


def _is_midi(file: InputFile) -> bool:
    # RIFF and MacBinary wrappers put their own header before that of the MIDI file.
    start = b"" if file.archive else file.data[:512]
    return start.startswith(b"MThd") or start[8:12] == b"RMID" or b"MThd\0\0\0" in start


FORMAT = Format(
    "midi",
    "MIDI",
    (".mid", ".midi", ".rmi", ".kar"),
    "music",
    __name__,
    recognises=_is_midi,
    reader="reader:read",
    reader_options=("midi_as",),
    writer="writer:export",
)
