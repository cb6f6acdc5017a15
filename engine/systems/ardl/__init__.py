"""The autoregressive distributed-lag model: one equation, with an order for each series."""
