"""The user's say in how notes are written: hands, voices, names, lengths, signs and keys."""
