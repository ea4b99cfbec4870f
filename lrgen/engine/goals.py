from lrgen.engine.builtins import few_solutions as few_solutions
