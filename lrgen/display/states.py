"""Generation states (Fig. 7)."""

from lrgen.display.inverted import InvertedDisplay
from lrgen.tables.model import Tables


def items_of_state(tables: Tables, display: InvertedDisplay, number: int) -> list[str]:
    """An item with several inflected forms is shown by its first."""
    state = tables.states[number]
    entrances = [tables.start, *(each for some in tables.reentries.values() for each in some)]
    for entrance in entrances:
        if entrance and entrance.state == number:
            focus, _, call = display.goal(entrance.goal).partition(": ")
            return [f"top({focus}) => • <{call}>"]
    forms = (tables.items[each].reductions[0] for each in state.items)
    return [display.rule(each).item(state.dot) for each in forms]
