"""Signs that a caller's data do not suit the model that was asked for."""
