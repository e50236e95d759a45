"""Making the MEI of Verovio, which follows the version in development, fit a released one."""

from lxml import etree

from cesura.files.xml import Element
from cesura.formats.scores.mei.tree import MEI, VERSION


def make_released(root: Element) -> None:
    """A file that declares a released version is left as its author wrote it."""
    if "dev" not in root.get("meiversion", ""):
        return
    root.set("meiversion", VERSION)
    for instruction in root.xpath("/processing-instruction('xml-model')"):
        instruction.text = instruction.text.replace("/schema/dev/", f"/schema/{VERSION}/")
    etree.strip_attributes(root, "tempo.dist")
    for choice in list(root.iter(f"{MEI}choice")):
        if expansions := choice.findall(f"*/{MEI}expansion"):
            section = choice.getparent()
            section.remove(choice)
            section[:0] = sorted(expansions, key=lambda each: each.get("type", ""))
    for element in root.iter(f"{MEI}instrDef", f"{MEI}note", f"{MEI}ending"):
        if "midi.instrnum" in element.attrib:
            element.attrib.pop("midi.instrname", None)
        if element.get("tab.course") == "0":
            del element.attrib["tab.course"]
        if " " in element.get("n", ""):
            element.set("n", ",".join(element.get("n").replace(",", " ").split()))
