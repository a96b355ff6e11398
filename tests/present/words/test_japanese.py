"""Every sentence of the narrative, the figures and the exports has its Japanese."""

import ast
import json
import re
from pathlib import Path
from string import Formatter

import scanviz
from scanviz.core.language import catalogue
from scanviz.present.exports import KINDS
from scanviz.present.maps.scene import HOTSPOT_KINDS
from scanviz.present.words.headline import SENTENCES
from scanviz.present.words.methods import COUNT_NULLS

PACKAGE = Path(scanviz.__file__).parent


def fields(text):
    return {name for _, name, _, _ in Formatter().parse(text) if name}


def literal_sentences(path):
    """The texts written as the first argument of translate or say."""
    for call in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        name = isinstance(call, ast.Call) and ast.unparse(call.func)
        if name in ("translate", "text.say"):
            first = call.args[0]
            choices = (first.body, first.orelse) if isinstance(first, ast.IfExp) else (first,)
            yield from (text.value for text in choices if isinstance(text, ast.Constant))


def test_every_sentence_is_translated():
    texts = {*SENTENCES.values(), *COUNT_NULLS.values(), *HOTSPOT_KINDS.values()}
    texts |= {kind.title for kind in KINDS.values()}
    for folder in ("words", "charts", "maps", "pictures", "exports"):
        for path in (PACKAGE / "present" / folder).glob("*.py"):
            texts.update(literal_sentences(path))
    template = (PACKAGE / "present/exports/assets/report.html").read_text(encoding="utf-8")
    texts.update(re.findall(r'\bt\("([^"]+)"', template))
    assert len(texts) > 100
    assert sorted(texts - catalogue("ja").keys()) == []


def test_a_translation_keeps_every_field():
    own = json.loads((PACKAGE / "core/language/ja/figures.json").read_text(encoding="utf-8"))
    assert [text for text in own if fields(text) != fields(catalogue("ja")[text])] == []
