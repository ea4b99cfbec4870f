from lrgen.ide import Analysis, Source, Span, View


def view_of(folder, marked, name="grammar.dcg"):
    """A view of an unsaved grammar, and the span that one `$0` marks or two enclose."""
    path, text = folder / name, marked.replace("$0", "")
    view = View(Analysis(path, {path: text}), Source(path, text))
    start = marked.index("$0")
    return view, Span(view.source, start, max(start, marked.rindex("$0") - 2))
