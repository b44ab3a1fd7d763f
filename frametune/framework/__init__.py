"""Problems, optimizers, runs and studies. Nothing here knows a structure or an algorithm."""
