"""Makes the picture of README.md: the first line of the gallery's theme."""

import gallery

from cesura import PageTexts

document, options = gallery.theme()
form = document.analysis("form")
form.unrelate(*form.relations)
document.change_setting(PageTexts())
document.export(gallery.IMAGES / "readme.png", bars="1-4", title=False, dpi=120, **options)
