"""The predicates that SWI-Prolog's library(record) defines for each record, as pure clauses.

The setters that change a term in place are left out. One that is given a value of the wrong type
fails, where Prolog's raises an error.
"""

from collections.abc import Iterator

from lrgen.syntax.records import Records, RecordType
from lrgen.terms import Term, Var, arguments, functor
from lrgen.terms.writing import distinct_names, write_term

_TESTS = ("atom", "atomic", "callable", "compound", "float", "integer", "number", "string")


def accessor_text(records: Records) -> str:
    clauses = (clause for record in records.types.values() for clause in _clauses(record, records))
    return "".join(f"{write_term(clause, names=distinct_names(clause))} .\n" for clause in clauses)


def _clauses(record: RecordType, records: Records) -> Iterator[Term]:
    name = record.name
    values: list[Term] = [Var("Field") for _ in record.fields]
    whole = (name, *values)
    defaults = (Var("_") if field.default is None else field.default for field in record.fields)
    yield f"default_{name}", (name, *defaults)
    tests: list[Term] = []
    for place, (field, value) in enumerate(zip(record.fields, values, strict=True)):
        yield f"{name}_{field.name}", whole, value
        yield f"{name}_data", field.name, whole, value
        new, test = Var("New"), f"$is_{name}_{place}"
        changed = (name, *values[:place], new, *values[place + 1 :])
        yield from _type_test(test, field.type, records)
        own_tests = [] if field.type == "any" else [(test, new)]
        yield _rule((f"set_{field.name}_of_{name}", new, whole, changed), *own_tests)
        yield _rule((f"set_{name}_field", (field.name, new), whole, changed), *own_tests)
        tests.append((test, value))
    yield _rule((f"is_{name}", whole), *tests)
    yield from _makers(name)


def _makers(name: str) -> Iterator[Term]:
    make, set_all, set_one = f"make_{name}", f"set_{name}_fields", f"set_{name}_field"
    first, more, rest, old, middle, new = map(Var, ("F", "Fs", "Rest", "Old", "Middle", "New"))
    given = ("[|]", first, more)
    yield _rule((make, more, new), (make, more, new, "[]"))
    yield _rule((make, more, new, rest), (f"default_{name}", old), (set_all, more, old, new, rest))
    yield _rule((set_all, more, old, new), (set_all, more, old, new, "[]"))
    yield set_all, "[]", old, old, "[]"
    yield _rule(
        (set_all, given, old, new, rest),
        (set_one, first, old, middle),
        (set_all, more, middle, new, rest),
    )
    yield _rule(
        (set_all, given, old, new, ("[|]", first, rest)),
        ("\\+", (set_one, first, Var("_"), Var("_"))),
        (set_all, more, old, new, rest),
    )


def _type_test(test: str, declared: Term, records: Records) -> Iterator[Term]:
    """The clauses of `test/1`. It passes every value of a type that lrgen does not know."""
    value, rest = Var("Value"), Var("Rest")
    name, arity = functor(declared)
    parts = arguments(declared)
    if (name, arity) == ("list", 1):
        yield test, "[]"
        yield _rule((test, ("[|]", value, rest)), (f"{test}_element", value), (test, rest))
        yield from _type_test(f"{test}_element", parts[0], records)
        return
    goals: dict[tuple[str, int], list[Term]] = {
        **{(record, 0): [(f"is_{record}", value)] for record in records.types},
        **{(kind, 0): [(kind, value)] for kind in _TESTS},
        ("nonneg", 0): [("integer", value), (">=", value, 0)],
        ("positive_integer", 0): [("integer", value), (">", value, 0)],
        ("negative_integer", 0): [("integer", value), ("<", value, 0)],
        ("boolean", 0): [(";", ("=", value, "true"), ("=", value, "false"))],
        ("list", 0): [("is_list", value)],
    }
    if (name, arity) == ("record", 1):
        name, arity = functor(parts[0])
    elif (name, arity) == ("oneof", 1):
        goals[name, arity] = [("member", value, parts[0])]
    elif (name, arity) == ("between", 2):
        goals[name, arity] = [("number", value), (">=", value, parts[0]), ("=<", value, parts[1])]
    yield _rule((test, value), *goals.get((name, arity), ()))


def _rule(head: Term, *goals: Term) -> Term:
    if not goals:
        return head
    body = goals[-1]
    for goal in reversed(goals[:-1]):
        body = (",", goal, body)
    return ":-", head, body
