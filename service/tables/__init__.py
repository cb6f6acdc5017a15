"""Files and JSON series to aligned, dated series."""
