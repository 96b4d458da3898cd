import gc
import weakref

import numpy as np

import termcore
from termcore.algebra import Program
from termcore.results import data_of


def test_a_program_frees_its_memory_without_a_collection(economy):
    formulas = data_of(termcore.simulate(database=economy, shocks={"aprim": 1})).outcome.formulas
    gc.disable()
    try:
        program = Program([(formulas["shipments"], ["COM", "SRC", "ORG", "REG"])])
        memory = program.outputs[0].base
        assert isinstance(memory, np.ndarray) and memory.base is None
        watched = weakref.ref(memory)
        del program, memory
        assert watched() is None
    finally:
        gc.enable()
