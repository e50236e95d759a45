"""Makes the last picture of docs/guide/worksheet.md, with an invented student's answers."""

import gallery

STUDENT = {"IV6": "IV", "vi": "I6", "viio6": "V43"}

document, _ = gallery.chorale()
document.detach(document.analysis("cadences"))
key = document.analysis("harmony")
key.configure(non_chord_tones=False)
key.rename("Key")
answers = document.attach("harmony")
answers.rename("Student")
answers.load_rows(
    {name: row[name] for name in ("start", "end", "key")}
    | {"roman": STUDENT.get(row["roman"], row["roman"])}
    for row in key.rows()
)
document.run(["comparison"])
document.export(gallery.IMAGES / "comparison.png", bars="0-4", title=False, legend=False, dpi=110)
