from lrgen.engine.solver import may_hold as may_hold
