"""The app, its routes and middleware, and the pools behind them."""
