import pytest
from hypothesis import given
from hypothesis import strategies as st

from cesura.errors import FileError
from cesura.files.text import decode

LINES = st.lists(st.text(st.characters(categories=["L", "N", "P", "Zs"])), min_size=1)


@given(
    LINES,
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-32"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
)
def test_unicode_in_any_form(lines, encoding, newline):
    assert decode(f"start{newline.join(lines)}".encode(encoding), "a") == "start" + "\n".join(lines)


@pytest.mark.parametrize(
    ("text", "page"), [("“Größe” à 5 €", "cp1252"), ("T:Во поле берёза", "cp1251")]
)
def test_windows_code_pages(text, page):
    assert decode(text.encode(page), "a") == text


@pytest.mark.parametrize(
    ("data", "message"),
    [(b"\x89PNG\0\1", "not a text file"), ("ab".encode("utf-16")[:-1], "cut short")],
)
def test_what_is_not_text_is_refused(data, message):
    with pytest.raises(FileError, match=message):
        decode(data, "a")
