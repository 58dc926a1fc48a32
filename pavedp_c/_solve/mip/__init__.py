"""A small network as one mixed-integer programme (MIP), solved by HiGHS."""
