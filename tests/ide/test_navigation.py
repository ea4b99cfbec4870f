from lrgen.ide import definitions
from tests.ide.views import view_of


def test_a_library_rule_is_defined_in_the_librarys_file(tmp_path):
    view, cursor = view_of(tmp_path, ":- use_module(library(lrgen/english)).\ns(X) --> $0word(X).")
    [found] = definitions(view, cursor.start)
    assert (found.source.path.name, found.text) == ("english.pl", "word")
