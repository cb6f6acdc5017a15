"""The fields of a request that give its series their parts. The intake, the client and the page all read this."""

ROLES = ("y", "x", "variables", "exog", "restricted_exog")
# Options, at any depth, that list series or are keyed by them. Some may also name terms such as `trend`.
LISTING_SERIES = (*ROLES, "asymmetric", "instruments")
KEYED_BY_SERIES = ("transform", "orders", "future", "future_exog", "null", "weights")
