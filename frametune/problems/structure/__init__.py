"""What frames and trusses share: model files, units, design codes and the linear solver."""
