"""Every error and warning is a template with its Japanese."""

import ast
import re
from collections import defaultdict
from functools import cache
from pathlib import Path

import scanviz
from scanviz.core.all_options import OPTIONS
from scanviz.core.language import catalogue

PACKAGE = Path(scanviz.__file__).parent
ERRORS = {"InputError", "LimitError", "ScanvizError", "JobError", "TooCostly", "Question"}
PARTS = re.compile(r"(?<![A-Za-z0-9-])--[a-z]+(?:-[a-z]+)*|\{\w+")


def spelt_out(node, constants):
    """The texts that an expression can be. None stands for one that is put together."""
    match node:
        case ast.Constant(value=str(text)):
            return [text]
        case ast.IfExp():
            return spelt_out(node.body, constants) + spelt_out(node.orelse, constants)
        case ast.Name(id=name) | ast.Subscript(value=ast.Name(id=name)) if name in constants:
            return spelt_out(constants[name], {})
        case ast.Dict():
            return [text for value in node.values for text in spelt_out(value, {})]
        case ast.JoinedStr() | ast.BinOp(op=ast.Add()):
            return [None]
    return []


def messages_in(source):
    """The line and text of each template, and of each warning that is made with no template."""
    tree = ast.parse(source)
    constants = {
        node.targets[0].id: node.value
        for node in tree.body
        if isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Name)
    }
    for call in ast.walk(tree):
        if not (isinstance(call, ast.Call) and call.args):
            continue
        name, texts = ast.unparse(call.func), []
        if name in {*ERRORS, "say"} or name.endswith("budget.check"):
            texts = spelt_out(call.args[0], constants)
        elif name == "counted":
            texts = [text for noun in call.args[1:] for text in spelt_out(noun, constants)]
            texts += [f"{text}s" for text in texts if len(call.args) == 2]
        elif name.endswith("warnings.append") and spelt_out(call.args[0], constants):
            texts = [None]
        yield from ((call.lineno, text) for text in texts)


@cache
def every_message():
    return [
        (f"{path.relative_to(PACKAGE).as_posix()}:{line}", text)
        for path in sorted(PACKAGE.rglob("*.py"))
        for line, text in messages_in(path.read_text(encoding="utf-8"))
    ]


def has_words(text):
    return re.search("[A-Za-z]{2}", re.sub(r"\{.*?\}|--[\w=-]+", "", text))


def test_the_search_finds_templates_and_assembled_texts():
    source = 'A = "x"\nInputError(A)\nsay("y" if a else "z")\nsay(f"{a}")\nwarnings.append("w")'
    assert [text for _, text in messages_in(source)] == ["x", "y", "z", None, None]
    assert len(every_message()) > 400


def test_no_message_is_put_together_from_pieces():
    assembled = [place for place, text in every_message() if text is None]
    assert not assembled, "\n".join(assembled)


def test_every_message_has_its_japanese():
    labels = [("core/options.py", each.label) for each in OPTIONS.values()]
    missing = [
        f"{place} {text!r}"
        for place, text in (*every_message(), *labels)
        if text and has_words(text) and text not in catalogue("ja")
    ]
    assert not missing, "\n".join(missing)


def test_a_translation_keeps_its_fields_and_options():
    japanese, changed = catalogue("ja"), defaultdict(set)
    for place, text in every_message():
        if text in japanese:
            changed[place] |= {*PARTS.findall(text)} ^ {*PARTS.findall(japanese[text])}
    assert {place: parts for place, parts in changed.items() if parts} == {}
