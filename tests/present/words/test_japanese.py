"""Every sentence of the words, the figures and the exports has its Japanese."""

import ast
import json
import re
from pathlib import Path
from string import Formatter

import scanviz
from scanviz.core.language import catalogue
from scanviz.present import looks
from scanviz.present.exports import KINDS
from scanviz.present.words import explanations, methods, support, table, verdicts
from scanviz.present.words.headline import FINDINGS, INCONCLUSIVE, NO_FINDINGS

PACKAGE = Path(scanviz.__file__).parent
TABLES = (
    *(FINDINGS, NO_FINDINGS, INCONCLUSIVE, support.FIGURES, support.SECOND_SCAN),
    *(methods.SEARCHES, methods.KINDS, explanations.NULL_NAMES, verdicts.TITLES, table.SIDES),
)


def fields(text):
    return {name for _, name, _, _ in Formatter().parse(text) if name}


def choices(node):
    if isinstance(node, ast.IfExp):
        return [*choices(node.body), *choices(node.orelse)]
    return [node.value] if isinstance(node, ast.Constant) else []


def literal_sentences(path):
    """The texts written as the first argument of translate or say."""
    for call in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(call, ast.Call) and ast.unparse(call.func) in ("translate", "text.say"):
            yield from choices(call.args[0])


def every_sentence():
    texts = {text for texts in TABLES for text in texts.values()} | set(table.TEXT_TITLES)
    texts |= {look[0] for sides in looks.LOOKS.values() for look in sides.values()}
    texts |= {kind.title for kind in KINDS.values()}
    for path in (PACKAGE / "present").rglob("*.py"):
        texts.update(literal_sentences(path))
    template = (PACKAGE / "present/exports/assets/report.html").read_text(encoding="utf-8")
    return texts | set(re.findall(r'\bt\("([^"]+)"', template))


def test_every_sentence_is_translated():
    texts = every_sentence()
    assert len(texts) > 100
    assert sorted(texts - catalogue("ja").keys()) == []


def test_a_translation_keeps_every_field():
    own = json.loads((PACKAGE / "core/language/ja/figures.json").read_text(encoding="utf-8"))
    assert [text for text in own if fields(text) != fields(catalogue("ja")[text])] == []
