import pytest
from frametune_example import SteppedCantilever, Sweep

from frametune.framework.testing import OptimizerContract, ProblemContract


class TestSteppedCantilever(ProblemContract):
    @pytest.fixture
    def problem(self):
        return SteppedCantilever()


class TestSweep(OptimizerContract):
    @pytest.fixture
    def optimizer(self):
        return Sweep()
