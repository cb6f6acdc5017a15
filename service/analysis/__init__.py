"""The parts of the whole study of one relation."""
