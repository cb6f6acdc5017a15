"""From the bytes of an HTTP request to a validated model."""
