"""Every string of the interface is in the Japanese catalogue."""

import ast
import re
import string
from pathlib import Path

import scanviz
from scanviz.core.language import catalogue
from scanviz.maps.builtin import BUILT_IN_MAPS, built_in_map
from scanviz.present.exports import KINDS
from scanviz.studies.examples import EXAMPLES

PACKAGE = Path(scanviz.__file__).parent
DASHBOARD = PACKAGE / "dashboard"
TRANSLATORS = {"t", "md", "later", "translate", "Waiting"}
SHOWING = {
    "button", "caption", "checkbox", "download_button", "error", "expander", "header", "info",
    "markdown", "metric", "multiselect", "number_input", "radio", "selectbox", "slider",
    "subheader", "success", "text", "text_area", "text_input", "title", "toggle", "warning",
}  # fmt: skip


def calls(folder):
    for path in sorted(folder.rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call):
                yield path, getattr(node.func, "id", None) or getattr(node.func, "attr", ""), node


def constants(node):
    """The texts that an expression can be, where it spells them out."""
    if isinstance(node, ast.IfExp):
        return [*constants(node.body), *constants(node.orelse)]
    return [node.value] if isinstance(node, ast.Constant) and isinstance(node.value, str) else []


def interface_strings():
    texts = {*BUILT_IN_MAPS.values(), *(kind.title for kind in KINDS.values())}
    for example in EXAMPLES.values():
        texts |= {example.title, example.notice, example.caveat, example.credit}
    for regions in map(built_in_map, BUILT_IN_MAPS):
        texts |= {regions.unit[1], regions.credit, regions.caveat}
    for _, name, call in calls(PACKAGE):
        # The first argument of `progress` is the stage that the progress bar names.
        if call.args and name in (*TRANSLATORS, "progress"):
            texts.update(constants(call.args[0]))
    return texts - {""}


def fields(text):
    return {name for _, name, _, _ in string.Formatter().parse(text) if name}


def test_every_interface_string_has_a_translation():
    texts = interface_strings()
    assert len(texts) > 200
    assert sorted(texts - catalogue("ja").keys()) == []


def test_a_translation_has_the_fields_of_its_original():
    japanese = catalogue("ja")
    texts = interface_strings() & japanese.keys()
    assert [text for text in sorted(texts) if fields(japanese[text]) != fields(text)] == []


def test_no_widget_is_given_untranslated_words():
    untranslated = [
        f"{path.name}:{call.lineno}: {text}"
        for path, name, call in calls(DASHBOARD)
        if path.parent.name != "jobs"
        for node in (
            *(call.args[:1] if name in SHOWING else call.args[1:2] if name == "kept" else ()),
            *(keyword.value for keyword in call.keywords if keyword.arg in ("help", "placeholder")),
        )
        for text in constants(node)
        if re.search("[A-Za-z]{3}", text)
    ]
    assert untranslated == []
