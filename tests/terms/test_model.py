from lrgen.terms import NIL, Float, String, Var, arguments, functor, make_list, split_list


def test_constants_of_different_types_are_different_terms():
    assert len({1, Float(1.0), "1", String("1"), Float(0.0), Float(-0.0)}) == 6
    assert Float(1.0) != 1
    assert Float("nan") == Float("nan")


def test_a_variable_equals_only_itself():
    assert Var("X") != Var("X")


def test_functor_and_arguments():
    assert (functor(("f", 1, 2)), arguments(("f", 1, 2))) == (("f", 2), (1, 2))
    assert (functor("a"), arguments("a")) == (("a", 0), ())


def test_lists_of_any_length_are_made_and_split():
    items, tail = list(range(20_000)), Var("T")
    assert split_list(make_list(items)) == (items, NIL)
    assert split_list(make_list(items, tail)) == (items, tail)
