"""Everything public is documented in scipy's form. tests/test_docs.py runs the examples."""

import dataclasses
import inspect
import re
from functools import cached_property

import pytest

import cotail
from tests.engine.every_result import MAKERS, result

PUBLIC = {name: getattr(cotail, name) for name in cotail.__all__ if name != "examples"} | {
    f"examples.{name}": each
    for name, each in vars(cotail.examples).items()
    if not name.startswith("_") and getattr(each, "__module__", "") == cotail.examples.__name__
}
FUNCTIONS = [name for name, each in PUBLIC.items() if inspect.isfunction(each)]
CLASSES = [name for name, each in PUBLIC.items() if inspect.isclass(each)]


def section(doc, title):
    found = re.search(rf"(?ms)^{title}\n-{{{len(title)}}}\n(.*?)(?=^[A-Z][\w ]+\n-{{3,}}$|\Z)", doc)
    return found[1] if found else ""


def described(doc, title):
    """The names in a section that have a description indented under them."""
    entries = re.findall(r"(?m)^([*\w]+(?:, \w+)*)(?: : .+)?\n    \S", section(doc or "", title))
    return [name.lstrip("*") for entry in entries for name in entry.split(", ")]


def arguments(function):
    return [name for name in inspect.signature(function).parameters if name not in ("self", "cls")]


def attributes(cls):
    """Those that the class or any of its bases describes."""
    docs = [inspect.cleandoc(base.__doc__ or "") for base in cls.__mro__]
    titles = "Attributes", "Parameters"
    return {name for doc in docs for title in titles for name in described(doc, title)}


def is_legible(function):
    text = str(inspect.signature(function))
    return not re.search(r"numpy\.|typing\.|collections\.|cotail\.\w+\.| at 0x", text)


def faults_of_members(cls):
    for name in dir(cls):
        member = inspect.getattr_static(cls, name)
        if name.startswith("_") or name in dir(ValueError):
            continue
        if isinstance(member, property | cached_property):
            inherited = (vars(base)[name].__doc__ for base in cls.__mro__ if name in vars(base))
            if not any(inherited) and name not in attributes(cls):
                yield f"{name} has no docstring, and is not under Attributes"
        elif inspect.isroutine(method := getattr(cls, name)):
            doc = inspect.getdoc(method)
            if not doc or described(doc, "Parameters") != arguments(method):
                yield f"{name} needs a docstring whose Parameters are {arguments(method)}"
            if not is_legible(method):
                yield f"{name} needs 'from __future__ import annotations' in its module"


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_documents_each_argument(name):
    doc = inspect.getdoc(PUBLIC[name])
    assert described(doc, "Parameters") == arguments(PUBLIC[name])
    assert section(doc, "Returns")
    assert is_legible(PUBLIC[name])


@pytest.mark.parametrize("name", CLASSES)
def test_a_class_documents_its_arguments_fields_and_methods(name):
    cls = PUBLIC[name]
    if parameters := described(inspect.getdoc(cls), "Parameters"):
        assert parameters == arguments(cls)
    elif issubclass(cls, cotail.FailureSet):
        assert inspect.isabstract(cls)
    if dataclasses.is_dataclass(cls):
        fields = {own.name for own in dataclasses.fields(cls) if not own.name.startswith("_")}
        assert fields <= attributes(cls)
    assert issubclass(cls, Exception) or is_legible(cls)
    assert list(faults_of_members(cls)) == []


@pytest.mark.parametrize("name", PUBLIC)
def test_there_is_a_summary_and_an_example(name):
    doc = inspect.cleandoc(PUBLIC[name].__doc__)
    assert doc.splitlines()[1] == ""
    assert ">>> " in section(doc, "Examples")


@pytest.mark.parametrize("name", MAKERS)
def test_a_result_is_of_an_exported_class_and_documents_what_it_adds(name):
    found = result(name)
    assert isinstance(found, tuple(PUBLIC[each] for each in CLASSES))
    assert list(faults_of_members(type(found))) == []
    held = {own for own in vars(found) if not own.startswith("_") and not hasattr(type(found), own)}
    assert held <= attributes(type(found))


def test_an_argument_without_a_description_is_noticed():
    class Layer:
        def price(self, limit, share):
            """A price.

            Parameters
            ----------
            limit : float
                The most that is paid.
            share : float
            """

    assert list(faults_of_members(Layer)) == [
        "price needs a docstring whose Parameters are ['limit', 'share']"
    ]
