"""MIDI files put together byte by byte, so that they can be as odd as real ones."""

import struct

from cesura.formats.scores.midi import reader as midi

END = b"\x00\xff\x2f\x00"


def quantity(number):
    data = [number & 0x7F]
    while number := number >> 7:
        data.insert(0, number & 0x7F | 0x80)
    return bytes(data)


def chunk(body, kind=b"MTrk"):
    return kind + struct.pack(">L", len(body)) + body


def track(*events):
    """Events are (tick, bytes), in any order."""
    body, now = b"", 0
    for tick, data in sorted(events, key=lambda event: event[0]):
        body, now = body + quantity(tick - now) + data, tick
    return chunk(body + END)


def file(*tracks, type=1, division=480):
    count = sum(each.startswith(b"MTrk") for each in tracks)
    return chunk(struct.pack(">HHH", type, count, division), b"MThd") + b"".join(tracks)


def on(tick, key, channel=0, velocity=80):
    return tick, bytes([0x90 + channel, key, velocity])


def off(tick, key, channel=0):
    return tick, bytes([0x80 + channel, key, 0])


def control(tick, number, value):
    return tick, bytes([0xB0, number, value])


def meta(tick, kind, data):
    return tick, bytes([0xFF, kind]) + quantity(len(data)) + bytes(data)


def tempo(tick, quarters_per_minute):
    return meta(tick, 0x51, (60_000_000 // quarters_per_minute).to_bytes(3))


def meter(tick, count, unit):
    return meta(tick, 0x58, [count, unit.bit_length() - 1, 24, 8])


def line(*keys, step=480, length=None, start=0, channel=0):
    events = []
    for index, key in enumerate(keys):
        tick = start + index * step
        events += [on(round(tick), key, channel), off(round(tick + (length or step)), key, channel)]
    return events


def read(*tracks, midi_as="auto", movement=1, **header):
    return midi.read(file(*tracks, **header), "test.mid", movement, midi_as=midi_as)


def times(music):
    return [(note.onset, note.duration, note.pitch.midi) for note in music.notes]
