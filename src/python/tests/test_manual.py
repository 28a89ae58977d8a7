"""Every Python example of the manual and of the docstrings gives what it shows."""

import doctest
import re

import semiex

FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def run_examples(text, name, names):
    examples = doctest.DocTestParser().get_doctest(text, names, name, name, 0)
    failed, tried = doctest.DocTestRunner(optionflags=FLAGS).run(examples)
    assert not failed
    return tried


def test_the_manual(checkout):
    pages = [checkout / "README.md", *checkout.glob("docs/*.md")]
    texts = {page.name: re.sub(r"(?m)^```.*", "", page.read_text()) for page in pages}
    assert sum(run_examples(text, name, {}) for name, text in texts.items()) > 20


def test_the_docstrings():
    for subject in (semiex, semiex.Method):
        assert run_examples(subject.__doc__, subject.__name__, dict(vars(semiex))) > 0
