import io

import mido
import pytest

from cesura.formats.opening import read_music
from cesura.formats.scores.midi.instruments import needs_ports, seats


def notes_of(*tracks):
    file, buffer = mido.MidiFile(ticks_per_beat=1), io.BytesIO()
    file.tracks += map(mido.MidiTrack, tracks)
    file.save(file=buffer)
    return read_music(buffer.getvalue(), "a.mid", midi_as="score").music.notes


def on(time, channel=0):
    return mido.Message("note_on", note=60, time=time, channel=channel)


def off(time, channel=0):
    return mido.Message("note_off", note=60, time=time, channel=channel)


def bank(number, channel):
    choice = mido.Message("control_change", control=0, value=number, channel=channel)
    return [choice, mido.Message("program_change", channel=channel)]


def test_a_lost_release_spoils_one_note():
    notes = notes_of([on(0), off(1), on(1), on(2), off(1), on(3), off(1)])
    assert [(note.onset, note.end) for note in notes] == [(0, 1), (2, 4), (4, 5), (8, 9)]


GS = mido.Message("sysex", data=[0x41, 0x10, 0x42, 0x12, 0x40, 0, 0x7F, 0, 0x41])
XG = mido.Message("sysex", data=[0x43, 0x10, 0x4C, 0, 0, 0x7E, 0])


def gs(part, kit):
    return mido.Message("sysex", data=[0x41, 0x10, 0x42, 0x12, 0x40, part, 0x15, kit, 0])


@pytest.mark.parametrize(
    ("setup", "channel", "pitched"),
    [
        ([gs(0x13, 2)], 2, False),
        ([gs(0x10, 0)], 9, True),
        (bank(120, 4), 4, False),
        (bank(121, 9), 9, True),
        (bank(0, 9), 9, False),
        ([XG, *bank(127, 4)], 4, False),
        (bank(127, 4), 4, False),
        ([GS, *bank(127, 4)], 4, True),
        ([gs(0x13, 2), XG], 2, True),
    ],
)
def test_drums_are_where_the_file_declares_them(setup, channel, pitched):
    assert bool(notes_of(setup, [on(1, channel), off(1, channel)])) == pitched


def test_a_large_orchestra_shares_channels_only_within_an_instrument():
    taken = seats(["Violin"] * 20 + ["Flute", "Oboe", "Horn", "Cello"] * 3)
    assert len({(seat.port, seat.channel) for seat in taken}) == len(taken)
    assert len({(seat.channel, seat.program) for seat in taken}) == 15
    assert not needs_ports(taken)
