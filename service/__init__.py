"""The HTTP service, its jobs, the command line and the client."""
