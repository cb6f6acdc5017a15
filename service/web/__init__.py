"""What a browser sees: the page, the reports and the API reference."""
