"""`pavedp app`: the product in a browser. It uses the package's public names and no others.

`server` puts it together behind `guard`. A `workspace` holds what is known of one `folder`, and
each of `screens/` is one step of the way through it. `static/` only draws and sends: every rule
and every figure comes from here.
"""
