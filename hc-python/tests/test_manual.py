import doctest

import homotopy


def test_the_manuals_examples(checkout, monkeypatch):
    monkeypatch.chdir(checkout)
    page = (checkout / "docs/python.md").read_text().replace("\n```", "\n\n```")
    runner = doctest.DocTestRunner()
    runner.run(doctest.DocTestParser().get_doctest(page, {}, "python.md", None, 0))
    assert runner.failures == 0 and runner.tries > 20
    assert doctest.testmod(homotopy).failed == 0
