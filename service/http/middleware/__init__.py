"""Plain ASGI middleware, which costs microseconds a request."""
