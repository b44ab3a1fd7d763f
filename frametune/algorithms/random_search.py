"""Random search, the floor that any optimizer should clear."""

from attrs import frozen

from frametune.framework.optimizer import Optimizer, Search, Steps


@frozen
class RandomSearch(Optimizer):
    """Uniformly random designs: the floor."""

    def search(self, search: Search) -> Steps:
        while True:
            yield search.random_designs(100)
